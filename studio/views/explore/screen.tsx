/** @jsxRuntime automatic */
/** @jsxImportSource npm:preact@11.3.0 */
import { sizeText, summaryOf } from "../../model/words.ts";
import type { Made, Work } from "../../model/work.ts";
import { signal, useLayoutEffect, useRef, type VNode } from "../../preact.ts";
import { attempt } from "../../state/notices.ts";
import { finish, type Running, running, VARIATIONS } from "../../state/runs.ts";
import { removeResults, results } from "../../state/session.ts";
import { BlobImage } from "../common/blob_image.tsx";
import { Choice } from "../common/buttons.tsx";
import { RunSidebar } from "../common/run_sidebar.tsx";

const pickedId = signal<string | undefined>(undefined);

function Forming({ preview }: { preview?: ImageBitmap }): VNode {
  const canvas = useRef<HTMLCanvasElement | null>(null);
  useLayoutEffect(() => {
    if (preview) canvas.current!.getContext("2d")!.drawImage(preview, 0, 0);
  }, [preview]);
  return <div class="forming">{preview && <canvas ref={canvas} width={preview.width} height={preview.height} />}</div>;
}

/** The places of the variations that a run has yet to make. */
function toCome({ made, total, preview }: Running): VNode[] {
  return Array.from(
    { length: total - made },
    (_, index) => <Forming key={index} preview={index ? undefined : preview} />,
  );
}

function Variation({ made }: { made: Made }): VNode {
  return (
    <span title={summaryOf(made)}>
      <BlobImage blob={made.pictures[0].shown} />
      <small>Seed {made.recipe.options.seed}</small>
    </span>
  );
}

function finishLabel(picked: Made | undefined): string {
  if (!picked) return "Finish at full size";
  const { finished } = picked.recipe;
  return finished ? `Finish at ${sizeText(finished.size)}` : "Keep this one";
}

/** A grid of small variations, of which one can be finished. */
export function ExploreScreen({ work }: { work: Work }): VNode {
  const run = running.value?.purpose === "variation" ? running.value : undefined;
  const variations = results.value
    .filter(({ purpose, recipe }) => purpose === "variation" && recipe.work.reference.id === work.reference.id);
  const picked = variations.find(({ id }) => id === pickedId.value);
  return (
    <main>
      <RunSidebar work={work} />
      <div class="stage">
        <div class="toolbar">
          <p class="hint">Pick the one whose layout you like. Finishing keeps that layout.</p>
          <span class="spacer" />
          <button type="button" disabled={!variations.length} onClick={() => removeResults(variations)}>Clear</button>
          <button
            type="button"
            class="primary"
            disabled={!picked || running.value !== undefined}
            onClick={() => attempt(() => finish(picked!))}
          >
            {finishLabel(picked)}
          </button>
        </div>
        {variations.length || run
          ? (
            <Choice
              label="Variations"
              kind="variations"
              choices={variations.map((made) => [made.id, <Variation key={made.id} made={made} />])}
              value={picked?.id}
              onChange={(id) => pickedId.value = id}
              gap={run && { at: run.made, content: toCome(run) }}
            />
          )
          : <p class="empty">Press “Make {VARIATIONS} variations” to see small, quick versions side by side.</p>}
      </div>
    </main>
  );
}
