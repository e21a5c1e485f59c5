/** A PNG or a model that someone sent can name the code beside it. That code does not run unseen. */
import process from "node:process";
import { createInterface } from "node:readline";
import { InputError } from "../errors.ts";
import { printable, say, shellWord } from "./terminal.ts";

/** The modules that the user has agreed to, so that a sweep asks once. */
const agreed = new Set<string>();

/** Asks in the terminal. The end of the input is an empty answer. */
function ask(question: string): Promise<string> {
  const lines = createInterface({ input: process.stdin, terminal: false });
  process.stderr.write(printable(question));
  return new Promise<string>((resolve) => {
    lines.once("line", resolve);
    lines.once("close", () => resolve(""));
  }).finally(() => lines.close());
}

/** In a terminal, asks whether a module may run. Elsewhere says that it does, even under --quiet. */
export async function approve(module: string, source: string): Promise<void> {
  if (agreed.has(module)) return;
  if (!process.stdin.isTTY || !process.stderr.isTTY) {
    return say(`Running the code of the plugin ${module}, which ${source} names.`);
  }
  const answer = await ask(
    `${source} names the plugin ${module}. Its code could read and write your files. Run it? [y/N] `,
  );
  if (!/^y(es)?$/i.test(answer.trim())) {
    throw new InputError(`${source}: its plugin was not run. If you trust it, give --plugin ${shellWord(module)}.`);
  }
  agreed.add(module);
}
