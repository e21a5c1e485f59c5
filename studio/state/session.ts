/** What the user has open, has chosen and has made. storage.ts keeps it across reloads. */
import type { Settings } from "../model/settings.ts";
import type { Made, Work } from "../model/work.ts";
import { batch, computed, signal } from "../preact.ts";
import { tell } from "./notices.ts";

/** The screens, in order. */
export const SCREENS = { make: "Make", paint: "Paint", explore: "Explore", ablate: "Ablate" } as const;

/** The screen on show. */
export const screen = signal<keyof typeof SCREENS>("make");

/** The reference and its painting. Change it through `changeWork`, so that the change can be undone. */
export const work = signal<Work | undefined>(undefined);

/** What the controls say. */
export const settings = signal<Settings>({ job: "new", look: "photo" });

/** Every result: the newest run first, and those of one run by their seeds. */
export const results = signal<readonly Made[]>([]);

/** The id of the result on the Make screen. */
export const shownId = signal<string | undefined>(undefined);

/** That result. */
export const shown = computed(() => results.value.find(({ id }) => id === shownId.value));

/** The states that undo and redo lead to, the nearest last. */
export const undoable = signal<readonly Work[]>([]);
export const redoable = signal<readonly Work[]>([]);

/** Changes some settings. */
export function choose(changes: Partial<Settings>): void {
  settings.value = { ...settings.value, ...changes };
}

/** Replaces the work, in one step of undo. */
export function changeWork(next: Work): void {
  if (next === work.value) return;
  batch(() => {
    if (work.value) undoable.value = [...undoable.value, work.value];
    redoable.value = [];
    work.value = next;
  });
}

function step(from: typeof undoable, to: typeof undoable): void {
  const next = from.value.at(-1);
  if (!next) return;
  batch(() => {
    from.value = from.value.slice(0, -1);
    to.value = [...to.value, work.value!];
    work.value = next;
  });
}

/** Takes back the last stroke, crop or change of reference. */
export function undo(): void {
  step(undoable, redoable);
}

/** Makes it again. */
export function redo(): void {
  step(redoable, undoable);
}

/** Adds results. */
export function addResults(added: readonly Made[]): void {
  results.value = [...added, ...results.value].sort((a, b) =>
    b.time - a.time || a.recipe.options.seed - b.recipe.options.seed
  );
}

/** Removes results, and offers to bring them back. */
export function removeResults(removed: readonly Made[]): void {
  results.value = results.value.filter((made) => !removed.includes(made));
  const what = removed.length === 1 ? "The result is" : `${removed.length} results are`;
  tell(`${what} removed.`, { label: "Undo", act: () => addResults(removed) });
}

/** Shows a result on the Make screen. */
export function show({ id }: Made): void {
  batch(() => {
    shownId.value = id;
    screen.value = "make";
  });
}
