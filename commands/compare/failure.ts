import { InputError, messageOf } from "../../errors.ts";
import { asFlag } from "../terminal.ts";

/** Why a cell has no result. */
export interface Failure {
  readonly error: string;
  /** Whether the call or a file is at fault. */
  readonly input: boolean;
}

/** Something thrown, as data. */
export function failureOf(thrown: unknown): Failure {
  // A missing permission is no fault of one cell's.
  if (thrown instanceof Error && thrown.name === "NotCapable") throw thrown;
  return { error: messageOf(thrown, asFlag), input: thrown instanceof InputError };
}
