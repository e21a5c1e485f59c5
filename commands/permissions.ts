/** What Weft needs of Deno: a recent one, which lets it read and write files. Under Node there is nothing to ask for. */
import { InputError } from "../errors.ts";

/** The oldest Deno that works, as its major and minor version. */
const OLDEST_DENO = [2, 3];

const ADVICE = "Weft may not read or write the files that it needs. " +
  "Add -RW (--allow-read --allow-write): deno run -RW cli.ts …";

/** Refuses a Deno on which Weft would fail in ways that look like faults in the user's files. */
export function checkDenoVersion(version: string | undefined = globalThis.Deno?.version.deno): void {
  if (version === undefined) return;
  const [major, minor] = version.split(".").map(Number);
  if (major > OLDEST_DENO[0] || (major === OLDEST_DENO[0] && minor >= OLDEST_DENO[1])) return;
  throw new InputError(
    `This is Deno ${version}, and Weft needs ${OLDEST_DENO.join(".")} or later. Run "deno upgrade".`,
  );
}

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
  const [, kind, place] =
    /Requires (\w+) access(?: to "([^"]*)")?/.exec(thrown instanceof Error ? thrown.message : "") ?? [];
  if (kind === "read" || kind === "write") return ADVICE;
  if (kind === "all") {
    return `${place}: Deno guards this path, whatever -RW says. Use another, or run Deno with --allow-all in place of -RW.`;
  }
  if (kind === "net") return `Weft's own files are on ${place}. Add --allow-net=${place} after -RW.`;
  return undefined;
}
