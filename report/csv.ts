/** A field: text, a number, or nothing. */
export type Field = string | number | undefined;

/**
 * Rows as RFC 4180 CSV. Text is always quoted, and gets a leading apostrophe where a spreadsheet would run it as a
 * formula. Numbers are bare, negative ones too; a number that is not finite is left empty.
 */
export function csv(rows: readonly (readonly Field[])[]): string {
  return rows.map((row) => row.map(encode).join(",") + "\r\n").join("");
}

function encode(field: Field): string {
  if (typeof field !== "string") return Number.isFinite(field) ? String(field) : "";
  // Some spreadsheets trim leading space before they look for a formula.
  const inert = /^(?:[\t\r\n]|\s*[=+\-@＝＋－＠])/.test(field) ? `'${field}` : field;
  return `"${inert.replaceAll('"', '""')}"`;
}
