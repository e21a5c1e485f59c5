/** What becomes of the files that a user drops, pastes or picks. A file that is refused changes nothing. */
import type { Data } from "../model/schema.ts";
import type { Job, Made, NamedPipeline } from "../model/work.ts";
import { batch, signal } from "../preact.ts";
import type { PngRecord } from "../worker/pipelines.ts";
import { settingsFor } from "./catalogue.ts";
import { notice, tell } from "./notices.ts";
import { changeWork, choose, results, screen, settings, show, shownId, work } from "./session.ts";
import { editedSide } from "./sides.ts";
import { errands } from "./workers.ts";
import { make, stop } from "./runs.ts";

/** Weft's own drawn samples: the files of each, by what it is called. */
export const SAMPLES: Readonly<Record<string, readonly string[]>> = {
  Pebbles: ["pebbles.png"],
  Weave: ["weave.png"],
  Cells: ["cells.png"],
  "A material": ["Color", "Height", "Roughness", "Normal"].map((map) => `shingle_${map}.png`),
};

/** Whether files are being read. */
export const isOpening = signal(false);

async function whileOpening(open: () => Promise<void>): Promise<void> {
  isOpening.value = true;
  try {
    await open();
  } finally {
    isOpening.value = false;
  }
}

/** Takes a picture, or a material's files, as the reference. */
async function openReference(files: readonly File[]): Promise<void> {
  const { material, leftOut } = await errands.ask((calls) => calls.openMaterial(files));
  const last = work.value;
  const wasPainted = Boolean(last?.strokes.length || last?.crop);
  batch(() => {
    changeWork({ reference: material, strokes: [] });
    shownId.value = undefined;
    if (settings.value.job === "fill") choose({ job: "new" });
  });
  const sentences = [
    leftOut.length > 0 && `Left out, as no map of ${material.pictures[0].file.name}: ${leftOut.join(", ")}.`,
    wasPainted && "The last reference is put aside, with its painting.",
  ].filter(Boolean);
  notice.value = undefined;
  if (sentences.length) {
    tell(
      sentences.join(" "),
      wasPainted ? { label: "Go back to it", act: () => changeWork(last!) } : undefined,
    );
  }
}

async function checkedPipeline(data: unknown, label: string): Promise<NamedPipeline> {
  try {
    return { label, resolved: await errands.ask((calls) => calls.resolvePipeline({ data: data as Data })) };
  } catch (thrown) {
    throw new Error(`${label}: ${(thrown as Error).message.replace(/^pipeline: /, "")}`);
  }
}

/** On the Ablate screen a pipeline file goes into the editor, faults and all. Elsewhere it becomes the look. */
async function openPipeline(file: File): Promise<void> {
  const data = await errands.ask((calls) => calls.readPipeline(file));
  if (work.value && screen.value === "ablate") {
    await editedSide.value.write(`${JSON.stringify(data, null, 2)}\n`);
    return tell(`${file.name} is now pipeline ${editedSide.value.name}.`);
  }
  choose(await settingsFor(await checkedPipeline(data, file.name)));
  tell(`Textures will now be made with ${file.name}.`);
}

/** Sets the reference, the painting and the controls to what they were for a result. */
export async function restoreResult({ recipe }: Made): Promise<void> {
  const { seed, size, referenceSize, wrap, evenLighting } = { ...recipe.options, ...recipe.finished };
  const look = await settingsFor(recipe.pipeline);
  changeWork(recipe.work);
  choose({ ...look, job: recipe.job, seed, size, referenceSize, wrap, evenLighting });
  tell("The reference, the painting and the settings are now this result's.");
}

/** A record does not say whether there was a mask, so a fill that is set up stays one. */
function jobOf({ extend, tile }: PngRecord["settings"]): Job {
  if (extend) return "extend";
  if (tile) return "tile";
  return settings.value.job === "fill" ? "fill" : "new";
}

async function restoreRecord(file: File, { settings: recorded, others }: PngRecord): Promise<void> {
  const { seed, size, referenceSize, wrap, evenLighting, pipeline } = recorded;
  const look = await settingsFor(await checkedPipeline(pipeline, file.name));
  choose({ ...look, job: jobOf(recorded), seed, size, referenceSize, wrap, evenLighting });
  const sentences = [
    `The settings of ${file.name} are restored.`,
    others.length > 0 && `Not restored: ${others.join(", ")}.`,
    work.value ? "A PNG holds no reference or painting." : "Now open the picture that it was made from.",
  ];
  tell(sentences.filter(Boolean).join(" "));
}

/** Restores a result's settings, and all else too if it is still among the results. */
async function openResult(file: File, record: PngRecord): Promise<void> {
  const own = results.value.find(({ text, pictures: [first] }) =>
    text.weft === record.text && first.file.size === file.size
  );
  try {
    await (own ? restoreResult(own) : restoreRecord(file, record));
    if (own) show(own);
  } catch (thrown) {
    notice.value = { text: (thrown as Error).message, isFault: true };
  }
  const offer = { label: "Use it as the reference", act: () => whileOpening(() => openReference([file])) };
  notice.value = { ...notice.value!, offer };
}

/** Opens a picture, a material's files, a pipeline, or a PNG that Weft wrote. */
export async function openFiles(files: readonly File[]): Promise<void> {
  const [file] = files;
  if (!file) return;
  await whileOpening(async () => {
    if (files.length > 1) return await openReference(files);
    if (/\.jsonc?$/i.test(file.name)) return await openPipeline(file);
    const record = await errands.ask((calls) => calls.readRecord(file));
    await (record ? openResult(file, record) : openReference(files));
  });
}

async function fetchSample(name: string): Promise<File> {
  const response = await fetch(name).catch(() => undefined);
  if (!response?.ok) throw new Error(`${name} cannot be fetched. Check that the studio's server still runs.`);
  return new File([await response.blob()], name);
}

/** Opens a sample and, on the Make screen, makes a texture of it straight away. */
export async function openSample(names: readonly string[]): Promise<void> {
  stop();
  await whileOpening(async () => await openReference(await Promise.all(names.map(fetchSample))));
  if (screen.value === "make" && !notice.value?.offer) await make();
}
