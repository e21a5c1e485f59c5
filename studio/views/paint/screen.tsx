/** @jsxRuntime automatic */
/** @jsxImportSource npm:preact@11.3.0 */
import { GUIDE_COLOURS, type Layer } from "../../model/strokes.ts";
import { type Box, usedBox, type Work } from "../../model/work.ts";
import { signal, useEffect, type VNode } from "../../preact.ts";
import { attempt } from "../../state/notices.ts";
import { make, running } from "../../state/runs.ts";
import { changeWork, choose, redo, redoable, settings, undo, undoable } from "../../state/session.ts";
import { Choice, entriesOf, IconButton } from "../common/buttons.tsx";
import { Field, Section, WholeInput } from "../common/fields.tsx";
import { Card, JobField, SizeField, WrapField } from "../common/settings.tsx";
import { isTyping } from "../shortcuts.ts";
import { boxWithin, cropTo, diameter, DIAMETERS, guideColour, isErasing } from "./brush.ts";
import { CanvasSheet, ReferenceSheet } from "./sheets.tsx";

interface Task {
  readonly label: string;
  readonly hint: string;
  /** What it paints on, the reference's layer first. */
  readonly layers: readonly Layer[];
}

const TASKS = {
  hole: { label: "Hole", hint: "Brush over what should go. Weft fills it from the rest.", layers: ["hole"] },
  sample: { label: "Learn from", hint: "Brush over the only part to learn from.", layers: ["sample"] },
  guides: {
    label: "Guides",
    hint: "Mark a part of the reference, then where it should go on the canvas, in one colour.",
    layers: ["referenceGuide", "guide"],
  },
  crop: { label: "Crop", hint: "Drag a box around the part to use.", layers: [] },
} as const satisfies Record<string, Task>;

const CROP_FIELDS: Record<keyof Box, string> = { x: "Left", y: "Top", width: "Width", height: "Height" };

/** What one press of [ or ] multiplies the brush by. */
const DIAMETER_STEP = 1.25;

const task = signal<keyof typeof TASKS>("hole");

function scaleBrush(factor: number): void {
  diameter.value = Math.min(DIAMETERS.most, Math.max(DIAMETERS.least, Math.round(diameter.value * factor)));
}

function onKeyDown(event: KeyboardEvent): void {
  if (isTyping(event) || event.metaKey) return;
  // Many keyboards need AltGr for brackets, which a browser may report as Ctrl.
  if (event.key === "[") scaleBrush(1 / DIAMETER_STEP);
  if (event.key === "]") scaleBrush(DIAMETER_STEP);
  if (event.key === "e" && !event.ctrlKey) isErasing.value = !isErasing.value;
}

function BrushControls(): VNode {
  const swatches = entriesOf(GUIDE_COLOURS).map(([name, background]) =>
    [name, <span key={name} role="img" aria-label={name} title={name} style={{ background }} />] as const
  );
  function pickColour(name: keyof typeof GUIDE_COLOURS): void {
    guideColour.value = name;
    isErasing.value = false;
  }
  return (
    <>
      <Choice
        label="Tool"
        choices={[["brush", "Brush"], ["eraser", "Eraser"]]}
        value={isErasing.value ? "eraser" : "brush"}
        onChange={(tool) => isErasing.value = tool === "eraser"}
      />
      {task.value === "guides" && (
        <Choice label="Colour" kind="swatches" choices={swatches} value={guideColour.value} onChange={pickColour} />
      )}
      <label class="inline">
        <span>Brush size</span>
        <input
          type="range"
          min={DIAMETERS.least}
          max={DIAMETERS.most}
          value={diameter.value}
          onInput={({ currentTarget }) => diameter.value = currentTarget.valueAsNumber}
        />
      </label>
    </>
  );
}

function CropSection({ work }: { work: Work }): VNode {
  const box = usedBox(work);
  const [sheet] = work.reference.pictures;
  async function tile(): Promise<void> {
    choose({ job: "tile" });
    await make();
  }
  return (
    <Section title="Crop">
      <div class="pairs">
        {entriesOf(CROP_FIELDS).map(([key, label]) => (
          <Field key={key} label={label}>
            <WholeInput value={box[key]} onChange={(value) => cropTo(boxWithin({ ...box, [key]: value }, sheet))} />
          </Field>
        ))}
      </div>
      <button type="button" disabled={running.value !== undefined} onClick={() => attempt(tile)}>
        Make this part tile
      </button>
    </Section>
  );
}

function ClearButton({ work }: { work: Work }): VNode {
  const { layers }: Task = TASKS[task.value];
  const strokes = work.strokes.filter(({ layer }) => !layers.includes(layer));
  const crop = task.value === "crop" ? undefined : work.crop;
  function clear(): void {
    changeWork({ ...work, strokes, crop });
    if (task.value === "hole" && settings.value.job === "fill") choose({ job: "new" });
  }
  const isClear = strokes.length === work.strokes.length && crop === work.crop;
  return <button type="button" disabled={isClear} onClick={clear}>Clear</button>;
}

/** Paints a hole, an area to learn from or guides, and crops. */
export function PaintScreen({ work }: { work: Work }): VNode {
  const { layers }: Task = TASKS[task.value];
  const cards = entriesOf(TASKS).map(([name, words]) => [name, <Card key={name} {...words} />] as const);
  useEffect(() => {
    addEventListener("keydown", onKeyDown);
    return () => removeEventListener("keydown", onKeyDown);
  }, []);
  return (
    <main>
      <aside aria-label="Settings">
        <Section title="Paint">
          <Choice label="Paint" kind="cards" choices={cards} value={task.value} onChange={(to) => task.value = to} />
        </Section>
        {task.value === "crop" && <CropSection work={work} />}
        <Section title="Result">
          <JobField />
          <SizeField work={work} />
          <WrapField />
        </Section>
      </aside>
      <div class="stage">
        <div class="toolbar">
          {layers.length > 0 ? <BrushControls /> : <p class="hint">Drag inside the box to move it.</p>}
          <span class="spacer" />
          <IconButton icon="undo" label="Undo" isDisabled={!undoable.value.length} onClick={undo} />
          <IconButton icon="redo" label="Redo" isDisabled={!redoable.value.length} onClick={redo} />
          <ClearButton work={work} />
        </div>
        <div class="panes">
          <ReferenceSheet work={work} layer={layers[0]} />
          {layers.includes("guide") && <CanvasSheet work={work} />}
        </div>
      </div>
    </main>
  );
}
