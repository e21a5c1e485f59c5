/** `deno task paper -- <textures>`: runs the paper's experiments into one folder, and measures its claims. */
import { join } from "node:path";
import process from "node:process";
import { openTextures } from "../commands/compare/textures.ts";
import { Store } from "../commands/compare/store.ts";
import { exitCodeOf } from "../commands/compare/sweep.ts";
import { checkOutputs } from "../commands/outputs.ts";
import { noticesFor, print, say } from "../commands/terminal.ts";
import { VERSION } from "../engine/version.ts";
import { InputError, messageOf } from "../errors.ts";
import { writeWhole } from "../io/files.ts";
import { writeImage } from "../io/pictures.ts";
import { openPipeline } from "../io/pipelines.ts";
import { shippedPath } from "../io/shipped.ts";
import { bankFigure } from "../report/bank_figure.ts";
import { surveyBank } from "../report/bank_survey.ts";
import { bandFigures } from "./paper/bands.ts";
import { claimsMarkdown, measureClaims } from "./paper/claims.ts";
import { EXPERIMENTS } from "./paper/experiments.ts";
import { indexPage, WAVELETS } from "./paper/index_page.ts";
import { type Options, parseOptions, USAGE } from "./paper/options.ts";
import { conduct, type Findings, firstGrey, readReferences } from "./paper/sweeps.ts";
import { theorem1 } from "./paper/theorem1.ts";

async function runPaper(options: Options): Promise<number> {
  const { output, seeds, iterations } = options;
  const textures = await openTextures(options.textures);
  // Every claim is a mean over the textures, so one that cannot be read is refused before the long run.
  const references = await readReferences(textures, options);
  const grey = firstGrey(references);
  const store = await Store.open(output);
  const findings: Findings[] = [];
  const [page, table, wavelets] = ["index.html", "claims.md", WAVELETS].map((name) => join(output, name));
  await checkOutputs([page, table, wavelets], options.textures);
  for (const experiment of EXPERIMENTS) {
    const own = experiment.firstGrey ? textures.filter((texture) => texture === grey) : textures;
    findings.push(await conduct(experiment, own, store, options));
  }

  const { filters } = (await openPipeline(shippedPath("pipelines/paper-two-layer.json"))).plan;
  const bands = [...references.values()].map((image) => bandFigures(image, filters));
  const theory = { survey: surveyBank(filters), cases: theorem1(), bands };
  const rows = measureClaims(theory, findings);
  const markdown = claimsMarkdown(rows);
  const summary = `Weft ${VERSION} on ${textures.map(({ name }) => name).join(", ") || "no texture"}, ` +
    `seed ${seeds.join(", ")}${iterations ? `, with every schedule cut to ${iterations} iterations` : ""}.`;
  await writeImage(wavelets, await bankFigure(theory.survey));
  await writeWhole(table, `${markdown}\n`);
  await writeWhole(page, indexPage(summary, rows, theory, findings));
  print(markdown);
  noticesFor(options)(`Wrote ${page} and ${table}.`);
  return exitCodeOf(findings.flatMap(({ failures }) => failures));
}

try {
  // A task runs in the project's root, and INIT_CWD is where its user was.
  process.chdir(Deno.env.get("INIT_CWD") ?? ".");
  const options = parseOptions(Deno.args);
  if (options) process.exitCode = await runPaper(options);
  else print(USAGE);
} catch (thrown) {
  say(messageOf(thrown));
  process.exitCode = thrown instanceof InputError ? 2 : 1;
}
