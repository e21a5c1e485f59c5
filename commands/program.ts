/** The command line: the one file that knows the argument parser. */
import { existsSync } from "node:fs";
import { Command as Commander, CommanderError } from "npm:commander@14.0.3";
import { suggestion } from "../engine/pipeline/faults.ts";
import { VERSION } from "../engine/version.ts";
import { InputError, messageOf } from "../errors.ts";
import { analyzeCommand } from "./analyze.ts";
import { checkCommand } from "./check.ts";
import type { Command, Flag } from "./command.ts";
import { compareCommand } from "./compare.ts";
import { filtersCommand } from "./filters.ts";
import { listCommand } from "./list.ts";
import { measureCommand } from "./measure.ts";
import { askForPermissions, checkDenoVersion, permissionAdvice } from "./permissions.ts";
import { prepareCommand } from "./prepare.ts";
import { runCommand } from "./run.ts";
import { scoreCommand } from "./score.ts";
import { studioCommand } from "./studio.ts";
import { asFlag, say } from "./terminal.ts";
import { subcommandFirst } from "./word_order.ts";

/** The subcommands, in the order of `--help`. */
export const SUBCOMMANDS: readonly Command[] = [
  studioCommand,
  prepareCommand,
  analyzeCommand,
  checkCommand,
  listCommand,
  filtersCommand,
  compareCommand,
  measureCommand,
  scoreCommand,
];

function parserOf({ syntax, parse = (text) => text, repeated }: Flag): (text: string, earlier: unknown) => unknown {
  return (text, earlier) => {
    try {
      return repeated ? [...earlier as unknown[] ?? [], parse(text)] : parse(text);
    } catch (thrown) {
      throw new InputError(`${/--\S+/.exec(syntax)} cannot be "${text}". ${messageOf(thrown)}`);
    }
  };
}

/** The parser's own complaint, in the style of ours. */
function asSentences(text: string): string {
  const [fault, hint = "See --help."] = text.replace(/^error: /, "").trim().split(/\n\((.*)\)$/);
  return `${fault[0].toUpperCase()}${fault.slice(1).replace(/\.?$/, ".")} ${hint}`;
}

/** Refuses a first word that looks like a command, and is no file. */
function checkFirstWord(word = ""): void {
  if (!/^[a-z]+$/i.test(word) || existsSync(word)) return;
  const names = SUBCOMMANDS.map(({ name }) => name);
  throw new InputError(`${word}: there is no such file or command. ${suggestion(word, names)}`);
}

function declare(target: Commander, command: Command, onExit: (code: number) => void): void {
  const { description, operands, flags, examples } = command;
  target.description(description);
  if (operands) target.arguments(operands);
  for (const flag of flags) {
    if (flag.group) target.optionsGroup(`${flag.group}:`);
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
    askForPermissions(flags.some(({ syntax }) => syntax.includes("--output")));
    if (command === runCommand) checkFirstWord(target.args[0]);
    onExit(await command.run(target.args, target.opts()) ?? 0);
  });
}

/** Runs the command line, and returns the exit code: 0, 2 when the call or a file is at fault, and 1 otherwise. */
export async function main(given: readonly string[]): Promise<number> {
  let code = 0;
  // Without these, the help would read the environment to choose its colours.
  const program = new Commander(runCommand.name).version(VERSION).exitOverride().enablePositionalOptions()
    .configureOutput({
      getOutHasColors: () => false,
      getErrHasColors: () => false,
      outputError: (text) => say(asSentences(text)),
    });
  const onExit = (exit: number): void => {
    code = exit;
  };
  for (const command of SUBCOMMANDS) declare(program.command(command.name), command, onExit);
  declare(program.helpCommand(true), runCommand, onExit);
  try {
    checkDenoVersion();
    const { words, ignored } = subcommandFirst(given, runCommand, SUBCOMMANDS);
    if (ignored.length) say(`"${words[0]}" has no use for ${ignored.join(" or ")}, and ignores that.`);
    await program.parseAsync(words, { from: "user" });
    return code;
  } catch (thrown) {
    if (thrown instanceof CommanderError) return thrown.exitCode && 2;
    const advice = permissionAdvice(thrown);
    say(advice ?? messageOf(thrown, asFlag));
    return advice || thrown instanceof InputError ? 2 : 1;
  }
}
