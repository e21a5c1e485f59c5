/**
 * A pipeline's text is the one truth, and the controls rewrite it. A stage that is switched off stays in `stages`,
 * with its options, and `edit` removes it.
 */
import { applyEdits, findNodeAtLocation, modify, parse, type ParseError, parseTree } from "npm:jsonc-parser@3.3.1";
import stringify from "npm:json-stringify-pretty-compact@4.0.0";
import { type Data, idsOf, isData, longForm, type Schema, shortForm, withoutDefaults } from "./schema.ts";

const LINE_WIDTH = 60;
const FORMATTING = { formattingOptions: { insertSpaces: true, tabSize: 2 } };

/** One row of the list of stages. */
export interface StageRow {
  readonly id: string;
  readonly entry: Data;
  readonly isOn: boolean;
}

/** A resolved pipeline as the text that a person would write. */
export function textOf(resolved: Data, schema: Schema): string {
  return `${stringify(withoutDefaults(resolved, schema), { maxLength: LINE_WIDTH })}\n`;
}

function removalsOf({ edit = [] }: Data): unknown[] | undefined {
  const isRemoval = (step: unknown): boolean => isData(step) && typeof step.remove === "string";
  return Array.isArray(edit) && edit.every(isRemoval) ? edit.map(({ remove }) => remove) : undefined;
}

/** A text's data, if it spells out its own stages, so that the controls can change it in place. */
export function spelledOut(text: string): Data | undefined {
  const errors: ParseError[] = [];
  const data: unknown = parse(text, errors, { allowTrailingComma: true });
  if (errors.length || !isData(data) || "extends" in data || "set" in data) return undefined;
  return Array.isArray(data.stages) && removalsOf(data) ? data : undefined;
}

/** The stages of a pipeline that is spelled out. */
export function rowsOf(data: Data): StageRow[] {
  const entries = (data.stages as unknown[]).map(longForm);
  const removed = removalsOf(data)!;
  return idsOf(entries).map((id, index) => ({ id, entry: entries[index], isOn: !removed.includes(id) }));
}

/** A text with one top-level key changed or taken out. The rest keeps its layout and its comments. */
export function withKey(text: string, key: string, value: unknown): string {
  if (value === undefined) return applyEdits(text, modify(text, [key], undefined, {}));
  const nodeIn = (source: string) => findNodeAtLocation(parseTree(source)!, [key]);
  const withPlace = nodeIn(text) ? text : applyEdits(text, modify(text, [key], null, FORMATTING));
  const { offset, length } = nodeIn(withPlace)!;
  const content = stringify(value, { maxLength: LINE_WIDTH - 2 }).replaceAll("\n", "\n  ");
  return applyEdits(withPlace, [{ offset, length, content }]);
}

/** A text with another list of stages. An id that the new order would change is written down. */
export function withRows(text: string, rows: readonly StageRow[]): string {
  const implied = idsOf(rows.map(({ entry }) => entry));
  const stages = rows.map(({ id, entry }, index) => shortForm(id === implied[index] ? entry : { ...entry, id }));
  const removals = rows.filter(({ isOn }) => !isOn).map(({ id }) => ({ remove: id }));
  return withKey(withKey(text, "stages", stages), "edit", removals.length ? removals : undefined);
}

/** A row for one more use of a stage, under an id that is free. */
export function newRow(use: string, rows: readonly StageRow[]): StageRow {
  let id = use;
  for (let count = 2; rows.some((row) => row.id === id); count++) id = `${use}#${count}`;
  return { id, entry: { use }, isOn: true };
}
