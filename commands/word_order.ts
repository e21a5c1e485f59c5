/** Flags may stand before a subcommand's name as well as after it. */
import type { Command, Flag } from "./command.ts";

/** A flag's spellings, such as "-o" and "--output". */
function namesOf({ syntax }: Flag): string[] {
  return syntax.match(/(?<![\w-])--?[\w-]+/g)!;
}

function flagNamed(name: string, commands: readonly Command[]): Flag | undefined {
  return commands.flatMap(({ flags }) => flags).find((flag) => namesOf(flag).includes(name));
}

/** The flag that starts at a word, as its name and its words: "--seed=1", "--seed 1", "-q", "-oa.png" or "-qo a.png". */
function flagAt(words: readonly string[], commands: readonly Command[]): { name: string; own: string[] } {
  const [word] = words;
  const takesValue = (name: string): boolean => flagNamed(name, commands)?.syntax.includes("<") ?? false;
  if (word.startsWith("--")) return { name: word.split("=")[0], own: words.slice(0, takesValue(word) ? 2 : 1) };
  const letters = [...word.slice(1)];
  const valued = letters.findIndex((letter) => takesValue(`-${letter}`));
  return { name: `-${letters[Math.max(0, valued)]}`, own: words.slice(0, valued === letters.length - 1 ? 2 : 1) };
}

/**
 * The words with a subcommand's name first, if it follows only flags. `ignored` is the main command's flags among
 * those, which the subcommand does not have.
 */
export function subcommandFirst(
  words: readonly string[],
  main: Command,
  subcommands: readonly Command[],
): { words: readonly string[]; ignored: string[] } {
  const leading: { name: string; own: string[] }[] = [];
  let rest = words;
  while (/^-(?!-?$)/.test(rest[0] ?? "")) {
    const flag = flagAt(rest, [main, ...subcommands]);
    leading.push(flag);
    rest = rest.slice(flag.own.length);
  }
  const subcommand = subcommands.find(({ name }) => name === rest[0]);
  if (!subcommand || leading.some(({ name }) => name === "-V" || name === "--version")) return { words, ignored: [] };
  const ignored = leading.filter(({ name }) => flagNamed(name, [main]) && !flagNamed(name, [subcommand]));
  const kept = leading.filter((flag) => !ignored.includes(flag)).flatMap(({ own }) => own);
  return { words: [subcommand.name, ...kept, ...rest.slice(1)], ignored: ignored.map(({ name }) => name) };
}
