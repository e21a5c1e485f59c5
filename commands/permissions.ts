/** Weft reads and writes files, and needs nothing else. Under Node there are no permissions to ask for. */
import { InputError } from "../errors.ts";

const ADVICE = "Weft may not read or write the files that it needs. " +
  "Add -RW (--allow-read --allow-write): deno run -RW cli.ts …";

/** In a terminal, asks once for each permission that was not given, in place of once for every file. */
export function askForPermissions(writes: boolean): void {
  if (!("Deno" in globalThis) || !Deno.stdin.isTerminal() || !Deno.stderr.isTerminal()) return;
  for (const name of writes ? ["read", "write"] as const : ["read"] as const) {
    if (Deno.permissions.querySync({ name, path: "." }).state !== "prompt") continue;
    if (Deno.permissions.requestSync({ name }).state === "denied") throw new InputError(ADVICE);
  }
}

/** What to say if something failed for want of a permission. */
export function permissionAdvice(thrown: unknown): string | undefined {
  return thrown instanceof Error && /Requires (read|write) access/.test(thrown.message) ? ADVICE : undefined;
}
