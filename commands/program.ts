/** The command line: the one file that knows the argument parser. */
import process from "node:process";
import { Command as Commander, CommanderError, InvalidArgumentError } from "npm:commander@14.0.3";
import { VERSION } from "../engine/version.ts";
import { InputError, messageOf } from "../errors.ts";
import { analyzeCommand } from "./analyze.ts";
import { checkCommand } from "./check.ts";
import type { Command, Flag } from "./command.ts";
import { compareCommand } from "./compare.ts";
import { filtersCommand } from "./filters.ts";
import { listCommand } from "./list.ts";
import { askForPermissions, permissionAdvice } from "./permissions.ts";
import { prepareCommand } from "./prepare.ts";
import { runCommand } from "./run.ts";
import { say } from "./terminal.ts";

/** The subcommands, in the order of `--help`. */
export const SUBCOMMANDS: readonly Command[] = [
  prepareCommand,
  analyzeCommand,
  checkCommand,
  listCommand,
  filtersCommand,
  compareCommand,
];

function parserOf({ parse = (text) => text, repeated }: Flag): (text: string, earlier: unknown) => unknown {
  return (text, earlier) => {
    try {
      return repeated ? [...earlier as unknown[] ?? [], parse(text)] : parse(text);
    } catch (thrown) {
      throw new InvalidArgumentError(messageOf(thrown));
    }
  };
}

function declare(target: Commander, command: Command, onExit: (code: number) => void): void {
  const { description, operands, flags, examples } = command;
  target.description(description);
  if (operands) target.arguments(operands);
  for (const flag of flags) {
    if (flag.syntax.includes("<")) target.option(flag.syntax, flag.description, parserOf(flag));
    else target.option(flag.syntax, flag.description);
  }
  if (examples) {
    target.addHelpText(
      "after",
      `\nExamples:\n${examples.map((example) => `  weft ${example}`).join("\n")}`,
    );
  }
  target.action(async () => {
    askForPermissions();
    onExit(await command.run(target.args, target.opts()) ?? 0);
  });
}

/** Runs the command line, and returns the exit code: 0, 2 when the call or a file is at fault, and 1 otherwise. */
export async function main(words: readonly string[]): Promise<number> {
  let code = 0;
  // A reader that has gone, such as `head`, is no reason to lose a run.
  for (const stream of [process.stdout, process.stderr]) stream.on("error", () => {});
  // Without these, the help would read the environment to choose its colours.
  const program = new Commander(runCommand.name).version(VERSION).exitOverride().enablePositionalOptions()
    .configureOutput({
      getOutHasColors: () => false,
      getErrHasColors: () => false,
      outputError: (text) => say(text.replace(/^error: /, "").trimEnd()),
    });
  for (const command of SUBCOMMANDS) declare(program.command(command.name), command, (exit) => code = exit);
  declare(program.helpCommand(true), runCommand, (exit) => code = exit);
  try {
    await program.parseAsync(words, { from: "user" });
    return code;
  } catch (thrown) {
    if (thrown instanceof CommanderError) return thrown.exitCode && 2;
    const advice = permissionAdvice(thrown);
    say(advice ?? messageOf(thrown));
    return advice || thrown instanceof InputError ? 2 : 1;
  }
}
