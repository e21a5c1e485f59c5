import process from "node:process";
import type { Mention } from "../errors.ts";
import type { NoticeOptions } from "../library/notices.ts";

/** The options whose flag is not just their name in lower case, with hyphens. */
const ODD_FLAGS: Readonly<Record<string, string>> = { plugins: "plugin", maps: "map" };

/** An option of the library, as the flag that gives it. */
export function asFlag({ option, value }: Mention): string {
  const flag = `--${ODD_FLAGS[option] ?? option.replace(/[A-Z]/g, "-$&").toLowerCase()}`;
  if (value === undefined) return flag;
  return `${flag} ${typeof value === "object" ? `${value.width}x${value.height}` : shellWord(`${value}`)}`;
}

/** Text with its control characters made visible, so that a file's name cannot drive the terminal. */
export function printable(text: string): string {
  return text.replace(
    /(?!\n)[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu,
    (character) => `\\u{${character.codePointAt(0)!.toString(16)}}`,
  );
}

/** Writes a message to stderr. */
export function say(text: string): void {
  process.stderr.write(`${printable(text)}\n`);
}

/** Writes a command's answer to stdout. */
export function print(text: string): void {
  process.stdout.write(`${printable(text)}\n`);
}

/** Writes one object to stdout. */
export function printJson(value: unknown): void {
  process.stdout.write(`${JSON.stringify(value)}\n`);
}

/** Where notices go. */
export function noticesFor({ quiet }: { readonly quiet?: boolean }): (notice: string) => void {
  return quiet ? () => {} : say;
}

/** The library's options that send its notices there, in the words of the command line. */
export function noticeOptions(flags: { readonly quiet?: boolean }): NoticeOptions {
  return { onNotice: noticesFor(flags), spell: asFlag };
}

/** A word as a shell takes it literally. */
export function shellWord(text: string): string {
  return /^[\w./][\w./+-]*$/.test(text) ? text : `'${text.replaceAll("'", `'\\''`)}'`;
}

/** Rows of cells, in columns. */
export function columns(rows: readonly (readonly string[])[]): string {
  const widths = rows[0]?.map((_, i) => Math.max(...rows.map((row) => row[i].length)));
  return rows.map((row) => `  ${row.map((cell, i) => cell.padEnd(widths[i])).join("  ")}`.trimEnd()).join("\n");
}
