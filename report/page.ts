import { differences } from "./differences.ts";
import { type Content, type Markup, markup } from "./markup.ts";
import { SCRIPT, STYLE } from "./page/assets.ts";
import { countSection, lossSection, scoreSection, timeSection } from "./page/measures.ts";
import { counted, folded, groupRuns, note, table } from "./page/parts.ts";
import { embedPictures, pictureSection, snapshotSection } from "./page/pictures.ts";
import type { RunRecord } from "./record.ts";

const POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'unsafe-inline'";

/** One HTML page, needing no other file and no network, for a run or for a sweep of pipelines × textures × seeds. */
export async function reportPage(title: string, runs: readonly RunRecord[]): Promise<string> {
  const gallery = await embedPictures(runs);
  const pictures = runs.length > 0 && [
    note("Zoom or tile, then drag a picture to move them all. When tiled, four corners meet in the middle."),
    pictureSection(runs, gallery),
  ];
  const sections = Object.entries({
    Pictures: pictures,
    Failures: failureSection(runs),
    Scores: scoreSection(runs),
    Pipelines: pipelineSection(runs),
    Loss: lossSection(runs),
    Snapshots: snapshotSection(runs, gallery),
    Time: timeSection(runs),
    Statistics: countSection(runs),
  }).filter(([, content]) => Array.isArray(content) ? content.length > 0 : content);
  const links = sections.map(([name]) => markup`<a href="#${name.toLowerCase()}">${name}</a>`);
  const body = sections.map(([name, content]) =>
    markup`<section id="${name.toLowerCase()}"><h2>${name}</h2>\n${content}</section>\n`
  );
  const zoom = choice("Zoom", "zoom", [["", "Fit"], ["1", "1×"], ["2", "2×"], ["4", "4×"], ["8", "8×"]]);
  const tiles = choice("Tiles", "tiles", [["1", "One"], ["2", "2×2"], ["4", "4×4"]]);
  return markup`<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="${POLICY}">
<title>${title}</title>
<style>${STYLE}${gallery.style}</style></head>
<body><header><h1>${title}</h1>${note(overview(runs))}</header>
<nav>${links}<form>${zoom}${tiles}</form></nav>
<main>${body}</main>
<script>${SCRIPT}</script></body></html>
`.source;
}

function overview(runs: readonly RunRecord[]): Content {
  const sizes = (["pipeline", "texture", "seed"] as const)
    .map((field) => counted(new Set(runs.map((run) => run[field])).size, field));
  const failed = runs.filter((run) => run.error !== undefined).length;
  return [
    `${counted(runs.length, "run")}: ${sizes.join(", ")}`,
    failed > 0 && markup` · <span class="warning">${failed} failed</span>`,
  ];
}

function choice(heading: string, name: string, options: [value: string, label: string][]): Markup {
  const buttons = options.map(([value, label], n) =>
    markup`<label><input type="radio" name="${name}" value="${value}" ${n === 0 && "checked"}>${label}</label>`
  );
  return markup`<div role="radiogroup" aria-label="${heading}"><span>${heading}</span>${buttons}</div>`;
}

function failureSection(runs: readonly RunRecord[]): Content {
  const rows = runs.filter((run) => run.error !== undefined)
    .map(({ texture, pipeline, seed, error }) => [texture, pipeline, seed, error]);
  return rows.length > 0 && table(["Texture", "Pipeline", "Seed", "Message"], rows, 3, "words");
}

function pipelineSection(runs: readonly RunRecord[]): Content {
  // A pipeline that could not be resolved is empty, and would differ from the others everywhere.
  const pipelines = groupRuns(runs.filter((run) => Object.keys(run.resolved).length > 0), "pipeline")
    .map(([name, [{ resolved }]]) => ({ name, resolved }));
  const rows = differences(pipelines.map(({ resolved }) => resolved))
    .map(({ path, values }) => [markup`<code>${path}</code>`, ...values.map((value) => value ?? "–")]);
  const comparison = rows.length === 0 ? note("Their settings are the same.") : [
    note("Only the settings that differ."),
    table(["Setting", ...pipelines.map(({ name }) => name)], rows, 1, "words"),
  ];
  return pipelines.length > 0 && [
    pipelines.length > 1 && comparison,
    pipelines.map(({ name, resolved }) =>
      folded(`${name}, in full`, markup`<pre>${JSON.stringify(resolved, null, 2)}</pre>`)
    ),
  ];
}
