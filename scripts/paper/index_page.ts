import { markup } from "../../report/markup.ts";
import { STYLE } from "../../report/page/assets.ts";
import { note, table } from "../../report/page/parts.ts";
import type { Row, Theory } from "./claims.ts";
import type { Findings } from "./sweeps.ts";
import { theorem1Figures } from "./theorem1.ts";

/** The file of the wavelet pictures, beside the page. */
export const WAVELETS = "wavelets.png";

/** The page that shows the claims and each experiment's sheet, and leads to the experiments' own pages. */
export function indexPage(summary: string, rows: readonly Row[], theory: Theory, all: readonly Findings[]): string {
  const claims = rows.map(({ claim, experiment, measured }, i) => [
    i + 1,
    claim,
    markup`<a href="#${experiment}">${experiment}</a>`,
    measured,
  ]);
  const sections = all.map(({ experiment: { name, title }, runs }) => {
    const content = !runs ? note("Not run.") : [
      note(
        markup`<a href="${name}/index.html">Zoom, scores and loss curves</a> · <a href="${name}/results.csv">CSV</a>`,
      ),
      markup`<img src="${name}/sheet.png" alt="The results side by side">`,
    ];
    return markup`<section id="${name}"><h2>${title}</h2>${content}</section>\n`;
  });
  const links = ["claims", ...all.map(({ experiment }) => experiment.name), "theory"]
    .map((name) => markup`<a href="#${name}">${name}</a>`);
  return markup`<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<title>The paper's experiments</title>
<style>${STYLE}img { max-width: 100%; } a { color: var(--accent); }
.matrices { display: flex; flex-wrap: wrap; gap: 0 2rem; margin-bottom: 1rem; }
#claims td { font-family: inherit; min-width: 7rem; }</style></head>
<body><header><h1>The paper's experiments</h1>${note(summary)}</header><nav>${links}</nav>
<main><section id="claims"><h2>Claims</h2>${note("Lower patches and spread are better.")}
${table(["#", "Claim", "Experiment", "Measured"], claims, 1, "words")}</section>
${sections}
<section id="theory"><h2>Theorem 1</h2>${theorem1Figures(theory.cases)}
<h2>The wavelets</h2><img src="${WAVELETS}" alt="The filter bank in space and frequency"></section></main></body></html>
`.source;
}
