/** @jsxRuntime automatic */
/** @jsxImportSource npm:preact@11.3.0 */
import type { Size } from "../../../core.ts";
import { durationText } from "../../model/words.ts";
import { type Made, usedBox, type Work } from "../../model/work.ts";
import type { VNode } from "../../preact.ts";
import { comparedIds, running } from "../../state/runs.ts";
import { results } from "../../state/session.ts";
import { type Side, SIDES } from "../../state/sides.ts";
import { useBitmap } from "../common/blob_image.tsx";
import { type Camera, useCamera } from "../common/camera.ts";
import { drawingOf, Pane, Viewport, ZoomButtons } from "../common/viewport.tsx";
import { Curves } from "./curves.tsx";

const SCORES = {
  patches: "How far small patches are from the reference's. Lower is better.",
  spread: "Lost contrast and colour. Lower is better.",
  copy: "Above 0.6, the result is mostly the reference again.",
  seam: "About 1 means that the result tiles.",
};

interface TrialProps {
  side: Side;
  made?: Made;
  preview?: ImageBitmap;
  camera: Camera;
  size: Size;
}

function Trial({ side, made, preview, camera, size }: TrialProps): VNode {
  const bitmap = useBitmap(made?.pictures[0].shown) ?? preview;
  const isStale = made && JSON.stringify(made.recipe.pipeline.resolved) !== JSON.stringify(side.verdict.value.resolved);
  const detail = made && `seed ${made.recipe.options.seed}${isStale ? ", before your changes" : ""}`;
  return (
    <Pane title={side.name} detail={detail}>
      <Viewport label={`Result of ${side.name}`} camera={camera} size={size} draw={drawingOf(bitmap, size)} />
    </Pane>
  );
}

function Scores({ trials }: { trials: readonly Made[] }): VNode {
  return (
    <table aria-label="Scores">
      <thead>
        <tr>
          <th>Score</th>
          {trials.map(({ id }, index) => <th key={id}>{SIDES[index].name}</th>)}
        </tr>
      </thead>
      <tbody>
        {Object.entries(SCORES).map(([name, meaning]) => (
          <tr key={name}>
            <th scope="row">
              {name} <small>{meaning}</small>
            </th>
            {trials.map(({ id, scores }) => <td key={id}>{scores![name].toFixed(3)}</td>)}
          </tr>
        ))}
        <tr>
          <th scope="row">time</th>
          {trials.map(({ id, seconds }) => <td key={id}>{durationText(seconds)}</td>)}
        </tr>
      </tbody>
    </table>
  );
}

/** The results of A and B, with their curves and their scores. */
export function Comparison({ work }: { work: Work }): VNode {
  const run = running.value?.purpose === "trial" ? running.value : undefined;
  const found = comparedIds.value.map((id) => results.value.find((made) => made.id === id));
  // With A's result removed, B's would pass for it.
  const trials = found.includes(undefined) ? [] : found as Made[];
  const size = trials[0]?.pictures[0] ?? run?.recipe.options.size ?? usedBox(work);
  const camera = useCamera([size]);
  const hasPictures = run !== undefined || trials.length > 0;
  return (
    <section class="comparison" aria-label="Comparison">
      <div class="toolbar">
        <h2>Comparison</h2>
        <span class="spacer" />
        {hasPictures && <ZoomButtons camera={camera} />}
      </div>
      {!hasPictures && <p class="empty">Press “Compare A and B” to run both on one seed.</p>}
      {hasPictures && (
        <>
          <div class="panes">
            {SIDES.map((side, index) => (
              <Trial
                key={side.name}
                side={side}
                made={trials[index]}
                preview={run?.made === index ? run.preview : undefined}
                camera={camera}
                size={size}
              />
            ))}
          </div>
          <div class="measures">
            {trials.length > 0 && <Curves trials={trials} />}
            {trials.length > 0 && <Scores trials={trials} />}
          </div>
        </>
      )}
    </section>
  );
}
