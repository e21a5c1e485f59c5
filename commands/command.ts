/** A subcommand as data, so that only program.ts knows the argument parser. */

/** A flag. Its value reaches `run` under its long name in camel case. */
export interface Flag {
  /** Such as "-o, --output <file>". */
  readonly syntax: string;
  readonly description: string;
  /** Turns its text into its value, or throws an `InputError` that says what is wanted. */
  readonly parse?: (text: string) => unknown;
  /** It may be given several times, and its value is the list. */
  readonly repeated?: boolean;
  /** The heading that it has in `--help`. */
  readonly group?: string;
}

/** Some flags under one heading. */
export function group(heading: string, flags: readonly Flag[]): Flag[] {
  return flags.map((flag) => ({ ...flag, group: heading }));
}

/** A subcommand. It imports what is slow to load inside `run`. */
// deno-lint-ignore no-explicit-any -- a list of commands holds every type of flags
export interface Command<Flags = any> {
  readonly name: string;
  readonly description: string;
  /** Such as "<picture>" or "[references...]". */
  readonly operands?: string;
  readonly flags: readonly Flag[];
  /** Arguments, as `--help` shows them after the program's name. They run in CI, in a folder that has `samples/`. */
  readonly examples?: readonly string[];
  /** Does the work, and may return an exit code. */
  run(operands: readonly string[], flags: Flags): Promise<number | void>;
}
