/** Whole processes, timed, and the rows that compare them. */
import { shippedPath } from "../../io/shipped.ts";

/** A run of the command line. */
export interface Run {
  readonly seconds: number;
  /** The seconds in its iterations, if it had --profile. */
  readonly iterating: number;
  /** Its peak memory. */
  readonly bytes: number;
}

/** Where runs write. It goes when the process ends. */
export const FOLDER: string = Deno.makeTempDirSync();
addEventListener("unload", () => Deno.removeSync(FOLDER, { recursive: true }));

/** The file that a run writes unless it names another. */
export const OUTPUT = `${FOLDER}/out.png`;

/** The wall time of a whole process, and what it printed. */
export async function timed([command, ...args]: readonly string[]): Promise<{ seconds: number; lines: string[] }> {
  const started = performance.now();
  const { success, stdout, stderr } = await new Deno.Command(command, { args }).output();
  if (!success) throw new Error(new TextDecoder().decode(stderr));
  return { seconds: (performance.now() - started) / 1000, lines: new TextDecoder().decode(stdout).split("\n") };
}

/** One run of the command line on two threads, unless the words say otherwise. */
export async function weft(...words: string[]): Promise<Run> {
  const program = [Deno.execPath(), "run", "-A", shippedPath("bench/peak.ts")];
  const { seconds, lines } = await timed([
    ...program,
    "-o",
    OUTPUT,
    "--seed",
    "1",
    "--threads",
    "2",
    "--json",
    ...words,
  ]);
  const stages: number[] = Object.values(JSON.parse(lines[0]).profile?.stages ?? {});
  return { seconds, iterating: stages.reduce((sum, time) => sum + time, 0), bytes: Number(lines[1]) };
}

/** Prints a row of the table. */
export function report(what: string, over: number, under: number, unit: string, target: string): void {
  const measured = `${over.toFixed(2)} / ${under.toFixed(2)} ${unit}`;
  console.log(`| ${what} | ${measured} | ${(over / under).toFixed(2)} | ${target} |`);
}
