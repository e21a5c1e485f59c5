/** @jsxRuntime automatic */
/** @jsxImportSource npm:preact@11.3.0 */
import type { Size } from "../../../core.ts";
import { measuredSize } from "../../model/settings.ts";
import { durationText, mapLabel, sizeText, summaryOf } from "../../model/words.ts";
import { cropIn, type Made, type Recipe, scaled, usedBox, type Work } from "../../model/work.ts";
import { signal, useRef, useSignal, type VNode } from "../../preact.ts";
import { attempt } from "../../state/notices.ts";
import { restoreResult } from "../../state/opening.ts";
import { running } from "../../state/runs.ts";
import { removeResults, shown } from "../../state/session.ts";
import { useBitmap } from "../common/blob_image.tsx";
import { Choice, entriesOf, IconButton } from "../common/buttons.tsx";
import { useCamera } from "../common/camera.ts";
import { List } from "../common/fields.tsx";
import { Icon } from "../common/icon.tsx";
import { RunSidebar } from "../common/run_sidebar.tsx";
import { type Drawing, drawingOf, Pane, Viewport, ZoomButtons } from "../common/viewport.tsx";
import { mainAction } from "../shortcuts.ts";
import { DownloadDialog } from "./download_dialog.tsx";
import { LitView } from "./lit_view.tsx";

const VIEWS = { beside: "Side by side", repeat: "3 × 3", lit: "Lit" } as const;

/** The copies along each side of the repeat. */
const COPIES = 3;

const view = signal<keyof typeof VIEWS>("beside");

/** A pattern leaves no hairline between its copies at any zoom, so a line that shows is a real seam. */
function repeatOf(bitmap: ImageBitmap | undefined, { width, height }: Size): Drawing {
  return (context) => {
    if (!bitmap) return;
    context.fillStyle = context.createPattern(bitmap, "repeat")!;
    context.fillRect(0, 0, width, height);
  };
}

function ResultButtons({ made }: { made: Made }): VNode {
  const isDownloading = useSignal(false);
  return (
    <>
      <IconButton icon="restore" label="Restore its settings" onClick={() => attempt(() => restoreResult(made))} />
      <IconButton icon="trash" label="Remove this result" onClick={() => removeResults([made])} />
      <button type="button" onClick={() => isDownloading.value = true}>
        <Icon name="download" /> Download…
      </button>
      {isDownloading.value && <DownloadDialog made={made} onClose={() => isDownloading.value = false} />}
    </>
  );
}

/** A result's picture. While that is decoded, its last preview stays, so that the end of a run does not blink. */
function useResultBitmap(blob: Blob | undefined, preview: ImageBitmap | undefined): ImageBitmap | undefined {
  const decoded = useBitmap(blob);
  const lastPreview = useRef<ImageBitmap | undefined>(undefined);
  if (preview || decoded || !blob) lastPreview.current = preview;
  return preview ?? decoded ?? lastPreview.current;
}

function detailOf(made: Made | undefined, forming: Recipe | undefined): string | undefined {
  if (made) return `${summaryOf(made)}, ${durationText(made.seconds)}`;
  return forming && `${forming.pipeline.label}, ${sizeText(forming.options.size)}`;
}

function Stage({ work: currentWork }: { work: Work }): VNode {
  const run = running.value?.purpose === "final" && !running.value.made ? running.value : undefined;
  const made = run ? undefined : shown.value;
  const recipe = run?.recipe ?? made?.recipe;
  const work = recipe?.work ?? currentWork;
  const { pictures } = work.reference;
  const chosenMap = useSignal(0);
  const map = run || chosenMap.value >= pictures.length ? 0 : chosenMap.value;

  const reference = useBitmap(pictures[map].shown);
  const result = useResultBitmap(made?.pictures[map].shown, run?.preview);
  // The reference is shown as it was measured, so that both pictures have one grain.
  const referenceSize = recipe ? measuredSize(work, recipe.options.referenceSize) : usedBox(work);
  const size = made?.pictures[0] ?? run?.preview ?? recipe?.options.size ?? referenceSize;
  const isScaled = referenceSize.width !== usedBox(work).width;
  const repeated = scaled(size, COPIES);
  const current = !recipe || (run && view.value === "lit") ? "beside" : view.value;
  const camera = useCamera(current === "repeat" ? [repeated] : [referenceSize, size]);
  const detail = detailOf(made, run?.recipe);

  return (
    <div class="stage">
      <div class="toolbar">
        {recipe && (
          <Choice
            label="View"
            choices={entriesOf(VIEWS)}
            value={current}
            onChange={(to) => view.value = to}
          />
        )}
        {pictures.length > 1 && current !== "lit" && (
          <List
            label="Map"
            choices={pictures.map((picture, index) => [`${index}`, mapLabel(picture, index)])}
            value={`${map}`}
            onChange={(index) => chosenMap.value = Number(index)}
          />
        )}
        {current !== "lit" && <ZoomButtons camera={camera} />}
        <span class="spacer" />
        {made && <ResultButtons made={made} />}
      </div>
      <div class="panes">
        {current === "beside" && (
          <>
            <Pane title="Reference" detail={`${isScaled ? "scaled down to " : ""}${sizeText(referenceSize)}`}>
              <Viewport
                label="Reference"
                camera={camera}
                size={referenceSize}
                draw={drawingOf(reference, referenceSize, cropIn(work, map))}
              />
            </Pane>
            <Pane title="Result" detail={detail}>
              {recipe
                ? <Viewport label="Result" camera={camera} size={size} draw={drawingOf(result, size)} />
                : <p class="empty">Choose a look, then press “{mainAction().label}”.</p>}
            </Pane>
          </>
        )}
        {current === "repeat" && (
          <Pane title="Result, repeated" detail={detail}>
            <Viewport label="Result, repeated" camera={camera} size={repeated} draw={repeatOf(result, repeated)} />
          </Pane>
        )}
        {current === "lit" && <LitView pictures={made!.pictures} />}
      </div>
      {made?.notes.map((note) => <p key={note} class="note">{note}</p>)}
    </div>
  );
}

/** Makes one result, and shows it. */
export function MakeScreen({ work }: { work: Work }): VNode {
  return (
    <main>
      <RunSidebar work={work} />
      <Stage work={work} />
    </main>
  );
}
