/** The key `edit`: removing, inserting and moving stages, while all the others keep their options and their ids. */
import { InputError } from "../../errors.ts";
import type { z } from "../zod.ts";
import { type Document, idsOf, isDocument, longForm } from "./document.ts";
import { parse, suggestion } from "./faults.ts";
import { editsSchema } from "./schema.ts";

type Edit = z.output<typeof editsSchema>[number];

/** An entry of `stages`, with the id that it keeps. */
interface Stage {
  readonly id: string;
  readonly entry: unknown;
}

const FORMS = '{ "remove": ID }, { "insert": ENTRY, "after": ID } or { "move": ID, "before": ID }';

function indexOf(stages: readonly Stage[], id: string, place: string): number {
  const ids = stages.map((stage) => stage.id);
  if (ids.includes(id)) return ids.indexOf(id);
  throw new InputError(`${place} names "${id}", which is no stage's id at that point. ${suggestion(id, ids)}`);
}

/** A new stage. With no id of its own it takes the first that is free, wherever it goes. */
function newStage(entry: unknown, stages: readonly Stage[]): Stage {
  const long = longForm(entry);
  const [name] = idsOf([long]);
  if (isDocument(long) && long.id !== undefined) return { id: name, entry };
  let id = name;
  for (let use = 2; stages.some((stage) => stage.id === id); use++) id = `${name}#${use}`;
  return { id, entry };
}

function withEdit(stages: readonly Stage[], edit: Edit, place: string): Stage[] {
  const { remove, insert, move, after, before } = edit;
  const actions = [remove, insert, move].filter((value) => value !== undefined);
  const anchors = [after, before].filter((value) => value !== undefined);
  if (actions.length !== 1) throw new InputError(`${place} must do one thing. Write ${FORMS}.`);
  if (remove !== undefined) {
    if (anchors.length > 0) {
      throw new InputError(`${place} removes a stage, which needs no place. Write only "remove".`);
    }
    return stages.toSpliced(indexOf(stages, remove, `${place}.remove`), 1);
  }
  if (anchors.length !== 1) throw new InputError(`${place} must have one place. Give either "after" or "before".`);
  const [anchor] = anchors;
  if (move === anchor) {
    throw new InputError(`${place} moves "${move}" next to itself. Name another stage as its place.`);
  }

  const stage = move === undefined ? newStage(insert, stages) : stages[indexOf(stages, move, `${place}.move`)];
  const others = stages.filter((other) => other !== stage);
  const at = after === undefined
    ? indexOf(others, anchor, `${place}.before`)
    : indexOf(others, anchor, `${place}.after`) + 1;
  return others.toSpliced(at, 0, stage);
}

/** A copy of a pipeline with a list of edits made to its stages, in order. */
export function withEdits(document: Document, edits: unknown): Document {
  const faults: string[] = [];
  const checked = parse(editsSchema, edits, ["edit"], faults);
  if (!checked) throw new InputError(faults.join(" "));
  if (checked.length === 0) return document;
  if (!Array.isArray(document.stages)) {
    throw new InputError('edit has no list of stages to change. Add "extends": "two-layer", or another pipeline.');
  }
  const ids = idsOf(document.stages);
  let stages: Stage[] = document.stages.map((entry, index) => ({ id: ids[index], entry }));
  for (const [index, edit] of checked.entries()) stages = withEdit(stages, edit, `edit[${index}]`);
  // Ids such as "lowpass#2" come from the order, so they are written down before it changes under them.
  const entries = stages.map(({ id, entry }) => {
    const long = longForm(entry);
    return isDocument(long) && id ? { id, ...long } : entry;
  });
  return { ...document, stages: entries };
}
