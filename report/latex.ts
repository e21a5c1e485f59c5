import type { Entry, StandingsTable } from "./standings_table.ts";

/** What stands for each character that LaTeX would obey, or that its default font lacks. */
const ESCAPES: Readonly<Record<string, string>> = {
  "\\": "\\textbackslash{}",
  "^": "\\textasciicircum{}",
  "~": "\\textasciitilde{}",
  "<": "\\textless{}",
  ">": "\\textgreater{}",
  "|": "\\textbar{}",
  '"': "\\texttt{\\char34}",
  // At the start of a row, these two would be read as part of the \\ that ends the row before.
  "[": "{[}",
  "*": "{*}",
  "±": "$\\pm$",
  "−": "$-$",
  "+": "$+$",
  "–": "--",
  "Δ": "$\\Delta$",
};

function escaped(text: string): string {
  return [...text.replace(/\p{Control}/gu, " ")]
    .map((character) => "{}$&#_%".includes(character) ? `\\${character}` : ESCAPES[character] ?? character).join("");
}

function entryText({ text, stress }: Entry): string {
  return stress === "winner" ? `\\textbf{${escaped(text)}}` : escaped(text);
}

/** A `tabular` that needs no package, to `\input` into a table. Its legend is in comments, for the caption. */
export function latexTable({ header, rows, legend }: StandingsTable): string {
  return [
    ...legend.map((sentence) => `% ${escaped(sentence)}`),
    `\\begin{tabular}{l${"r".repeat(header.length - 1)}}`,
    "\\hline",
    `${header.map(escaped).join(" & ")} \\\\`,
    "\\hline",
    ...rows.map((row) => `${row.map(entryText).join(" & ")} \\\\`),
    "\\hline",
    "\\end{tabular}\n",
  ].join("\n");
}
