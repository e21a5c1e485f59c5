/** Puts a stage's name on whatever goes wrong in its work. */
import { InputError, messageOf, WeftError } from "../../errors.ts";

/** The errors that name a stage already. A device reports a fault while some later stage waits. */
const blamed = new WeakSet<Error>();

function failure(id: string, when: string, thrown: unknown): Error {
  if (blamed.has(thrown as Error)) return thrown as Error;
  const fullStop = messageOf(thrown).endsWith(".") ? "" : ".";
  const message = [`The stage "${id}" failed ${when}: `, ...WeftError.piecesOf(thrown), fullStop];
  return thrown instanceof InputError ? new InputError(message) : new WeftError(message, { cause: thrown });
}

/** Runs some of a stage's work. */
export function blame<T>(id: string, when: string, work: () => T): T {
  try {
    return work();
  } catch (thrown) {
    throw failure(id, when, thrown);
  }
}

/** What a device is to throw, later, for a fault in a stage's work. */
export function lateFailure(id: string, when: string): (fault: Error) => Error {
  return (fault) => {
    const error = failure(id, when, fault);
    blamed.add(error);
    return error;
  };
}
