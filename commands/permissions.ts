/** Weft reads and writes files, and needs nothing else. Under Node there are no permissions to ask for. */

const NEEDED = ["read", "write"] as const;

/** In a terminal, asks once for each permission that was not given, in place of once for every file. */
export function askForPermissions(): void {
  if (!("Deno" in globalThis) || !Deno.stdin.isTerminal() || !Deno.stderr.isTerminal()) return;
  for (const name of NEEDED) {
    if (Deno.permissions.querySync({ name, path: "." }).state === "prompt") Deno.permissions.requestSync({ name });
  }
}

/** What to say if something failed for want of a permission. */
export function permissionAdvice(thrown: unknown): string | undefined {
  if (!(thrown instanceof Error) || !/Requires (read|write) access/.test(thrown.message)) return undefined;
  return "Weft may not read or write the files that it needs. Add -RW (--allow-read --allow-write): deno run -RW cli.ts …";
}
