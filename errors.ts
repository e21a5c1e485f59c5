/** A fault in the call or in a file, which the user can mend. Its message names the place, the cause and the cure. */
export class InputError extends Error {
  override name = "InputError";
}

/** The message of anything that can be thrown. */
export function messageOf(thrown: unknown): string {
  return thrown instanceof Error ? thrown.message : String(thrown);
}
