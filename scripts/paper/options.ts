/** The arguments of `deno task paper`. */
import { parseArgs } from "node:util";
import { listOf, oneOf, wholeNumber } from "../../commands/values.ts";
import { MOST_ITERATIONS } from "../../engine/pipeline/schema.ts";
import { LEAST_SIDE } from "../../engine/run/phases.ts";
import { InputError, messageOf } from "../../errors.ts";
import { MOST_THREADS } from "../../library/backend.ts";
import { EXPERIMENTS } from "./experiments.ts";

/** The theory's figures synthesize nothing, so they are always made, and `--only theory` makes them alone. */
const NAMES = ["theory", ...EXPERIMENTS.map(({ name }) => name)];

/** What `--help` prints. */
export const USAGE = `Usage: deno task paper -- [options] <textures...>

Runs the paper's experiments, and prints the figure measured for each of its claims.

  -o, --output <folder>   where to write; finished cells there are skipped (default: out/paper)
  --only <a,b>            run only these: ${NAMES.join(", ")}
  --iterations <n>        scale every schedule to this total, for a quick run
  --reference-size <n>    scale larger references down to this short side (default: 256)
  --seeds <a,b>           the seeds to run (default: 1)
  --threads <n>           threads to use (default: all cores)
  -q, --quiet             print no progress`;

/** What the arguments ask for. */
export interface Options {
  readonly textures: readonly string[];
  readonly output: string;
  readonly only: readonly string[];
  readonly seeds: readonly number[];
  readonly iterations?: number;
  readonly referenceSize?: number;
  readonly threads?: number;
  readonly quiet?: boolean;
}

const FLAGS = {
  output: { type: "string", short: "o" },
  only: { type: "string", multiple: true },
  iterations: { type: "string" },
  "reference-size": { type: "string" },
  seeds: { type: "string" },
  threads: { type: "string" },
  quiet: { type: "boolean", short: "q" },
  help: { type: "boolean", short: "h" },
} as const;

/** The result of `work`, with any fault of its blamed on a place in the call. */
function blaming<T>(place: string, work: () => T): T {
  try {
    return work();
  } catch (thrown) {
    throw new InputError(`${place}: ${messageOf(thrown)}`);
  }
}

/** Reads the arguments. Undefined means that they ask for help. */
export function parseOptions(words: readonly string[]): Options | undefined {
  // `deno task` hands on the "--" that sets its own arguments apart from ours.
  const args = words.filter((_, i) => i !== words.indexOf("--"));
  const { values, positionals } = blaming("paper", () => parseArgs({ args, options: FLAGS, allowPositionals: true }));
  if (values.help) return undefined;
  const read = <T>(name: keyof typeof FLAGS, parse: (text: string) => T): T | undefined =>
    values[name] === undefined ? undefined : blaming(`--${name} ${values[name]}`, () => parse(`${values[name]}`));
  const only = read("only", listOf(oneOf(...NAMES))) ?? NAMES;
  if (positionals.length === 0 && only.some((name) => name !== "theory")) {
    throw new InputError("There is no texture. Name some, as in: deno task paper -- samples/cells.png");
  }
  return {
    textures: positionals,
    output: values.output ?? "out/paper",
    only,
    seeds: read("seeds", listOf(wholeNumber(0))) ?? [1],
    iterations: read("iterations", wholeNumber(1, MOST_ITERATIONS)),
    referenceSize: read("reference-size", wholeNumber(LEAST_SIDE)),
    threads: read("threads", wholeNumber(1, MOST_THREADS)),
    quiet: values.quiet,
  };
}
