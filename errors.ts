/** Errors and their words. A message mentions an option as data, since the library and the command spell it differently. */

/** An option of the library that a message mentions, and perhaps the value to give it. */
export interface Mention {
  readonly option: string;
  readonly value?: number | string | { readonly width: number; readonly height: number };
}

/** Some sentences: plain, or as pieces of text around the options that they mention. */
export type Message = string | readonly (string | Mention)[];

/** Writes an option as its reader would. */
export type Spelling = (mention: Mention) => string;

/** An option as a program writes it. */
function asOption({ option, value }: Mention): string {
  if (value === undefined) return `\`${option}\``;
  if (typeof value === "object") return `\`${option}: { width: ${value.width}, height: ${value.height} }\``;
  return `\`${option}: ${JSON.stringify(value)}\``;
}

/** A message as text. */
export function textOf(message: Message, spell: Spelling = asOption): string {
  return [message].flat().map((piece) => typeof piece === "string" ? piece : spell(piece)).join("");
}

/** An error whose message may mention options. */
export class WeftError extends Error {
  readonly #pieces: Message;

  constructor(message: Message = "", options?: ErrorOptions) {
    super(textOf(message), options);
    this.#pieces = message;
  }

  /** The message of anything that can be thrown, with the options that it mentions still as data. */
  static piecesOf(thrown: unknown): readonly (string | Mention)[] {
    if (thrown instanceof WeftError && thrown.message === textOf(thrown.#pieces)) return [thrown.#pieces].flat();
    return [thrown instanceof Error ? thrown.message : String(thrown)];
  }
}

/** A fault in the call or in a file, which the user can mend. Its message names the place, the cause and the cure. */
export class InputError extends WeftError {
  override name = "InputError";
}

/** The message of anything that can be thrown. */
export function messageOf(thrown: unknown, spell?: Spelling): string {
  return textOf(WeftError.piecesOf(thrown), spell);
}

/** An `InputError` with some words, such as its place, put before its message. Anything else is left as it is. */
export function prefixed(words: string, thrown: unknown): unknown {
  return thrown instanceof InputError ? new InputError([words, ...WeftError.piecesOf(thrown)]) : thrown;
}
