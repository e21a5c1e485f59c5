import { type Message, type Spelling, textOf } from "../errors.ts";

/** Who is told what a call does unasked. */
export interface NoticeOptions {
  /** Told what is done that the caller did not ask for, a sentence at a time. */
  readonly onNotice?: (notice: string) => void;
  /**
   * How notices write the options that they mention.
   * @internal
   */
  readonly spell?: Spelling;
}

/** Gives a notice. */
export function notify({ onNotice, spell }: NoticeOptions, message: Message): void {
  onNotice?.(textOf(message, spell));
}
