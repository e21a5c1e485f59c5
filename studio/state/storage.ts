/** Keeps the session in the browser's own database. Each reference and each result is written once, under its id. */
import { createStore, del, delMany, entries, set } from "npm:idb-keyval@6.3.0";
import type { Settings } from "../model/settings.ts";
import type { Made, Material, Recipe, Work } from "../model/work.ts";
import { effect } from "../preact.ts";
import { complain } from "./notices.ts";
import { comparedIds } from "./runs.ts";
import { addResults, results, screen, settings, shownId, work } from "./session.ts";
import { SIDES } from "./sides.ts";

/** The name ends with the version of what is stored. */
const store = createStore("weft-studio-1", "work");

const SESSION_KEY = "session";

type StoredWork = Omit<Work, "reference"> & { readonly reference: string };
type StoredResult = Omit<Made, "recipe"> & { readonly recipe: Omit<Recipe, "work"> & { readonly work: StoredWork } };

interface StoredSession {
  readonly work?: StoredWork;
  readonly settings: Settings;
  readonly screen: typeof screen.value;
  readonly shownId?: string;
  readonly comparedIds: readonly string[];
  readonly texts: readonly string[];
}

/** The keys of the references and the results that are in the database. */
const written = new Set<string>();

let hasFailed = false;

/** Says once that the work cannot be kept. It stays in the page all the same. */
function onFailure(): void {
  if (hasFailed) return;
  hasFailed = true;
  complain("This browser has no room to keep your work, or may not. Download what you want before you leave the page.");
}

async function write(key: string, value: unknown): Promise<void> {
  try {
    await set(key, value, store);
  } catch {
    written.delete(key);
    onFailure();
  }
}

function writeOnce(key: string, value: () => unknown): void {
  if (written.has(key)) return;
  written.add(key);
  write(key, value());
}

function storedWork(work: Work): StoredWork {
  const key = `reference ${work.reference.id}`;
  writeOnce(key, () => work.reference);
  return { ...work, reference: key };
}

function writeSession(): void {
  const session: StoredSession = {
    work: work.value && storedWork(work.value),
    settings: settings.value,
    screen: screen.value,
    shownId: shownId.value,
    comparedIds: comparedIds.value,
    texts: SIDES.map(({ text }) => text.value),
  };
  write(SESSION_KEY, session);
}

function writeResults(): void {
  const byKey = new Map(results.value.map((made) => [`result ${made.id}`, made]));
  for (const [key, made] of byKey) {
    writeOnce(key, (): StoredResult => ({ ...made, recipe: { ...made.recipe, work: storedWork(made.recipe.work) } }));
  }
  for (const key of written) {
    if (!key.startsWith("result ") || byKey.has(key)) continue;
    written.delete(key);
    del(key, store).catch(onFailure);
  }
}

async function readAll(): Promise<void> {
  const stored = new Map(await entries<string, unknown>(store));
  const workOf = (saved: StoredWork): Work | undefined => {
    const reference = stored.get(saved.reference) as Material | undefined;
    if (!reference) return undefined;
    written.add(saved.reference);
    return { ...saved, reference };
  };
  addResults(
    [...stored].filter(([key]) => key.startsWith("result ")).flatMap(([key, value]) => {
      const made = value as StoredResult;
      const itsWork = workOf(made.recipe.work);
      if (itsWork) written.add(key);
      return itsWork ? [{ ...made, recipe: { ...made.recipe, work: itsWork } }] : [];
    }),
  );

  const session = stored.get(SESSION_KEY) as StoredSession | undefined;
  if (session) {
    work.value = session.work && workOf(session.work);
    settings.value = session.settings;
    screen.value = session.screen;
    shownId.value = session.shownId;
    comparedIds.value = session.comparedIds;
    SIDES.forEach((side, index) => side.write(session.texts[index]));
  }
  // A reference that nothing here uses was kept only for undo, unless another tab has it open.
  if ((await navigator.locks?.query())?.held?.length) return;
  await delMany([...stored.keys()].filter((key) => key !== SESSION_KEY && !written.has(key)), store);
}

/** Brings back the last session, and keeps each change from now on. */
export async function keepSession(): Promise<void> {
  try {
    await readAll();
  } catch {
    return onFailure();
  }
  // Each tab holds this lock for as long as it is open.
  navigator.locks?.request("tab", { mode: "shared" }, () => new Promise(() => {}));
  effect(writeSession);
  effect(writeResults);
}
