/** @jsxRuntime automatic */
/** @jsxImportSource npm:preact@11.3.0 */
import { durationText, summaryOf } from "../model/words.ts";
import type { VNode } from "../preact.ts";
import { attempt } from "../state/notices.ts";
import { type Running, running, shareDone, stop } from "../state/runs.ts";
import { results, screen, show, shownId } from "../state/session.ts";
import { BlobImage } from "./common/blob_image.tsx";
import { mainAction } from "./shortcuts.ts";

function Progress({ run }: { run: Running }): VNode {
  const { task, made, total, secondsLeft } = run;
  const count = task === "Making" && total > 1 ? ` ${Math.min(made + 1, total)} of ${total}` : "";
  const left = secondsLeft === undefined ? "…" : `, about ${durationText(Math.ceil(secondsLeft))} left`;
  return (
    <div class="progress">
      <span>{task + count + left}</span>
      <progress aria-label="Progress" value={shareDone(run)} />
    </div>
  );
}

/** One button starts and stops, so that the focus stays on it. */
function Starter(): VNode {
  const run = running.value;
  const { label, act } = run ? { label: "Stop", act: stop } : mainAction();
  return (
    <div class="starter">
      {run && <Progress run={run} />}
      <button
        key="button"
        type="button"
        class={run ? undefined : "primary"}
        title={run ? "Escape" : "Ctrl+Enter"}
        onClick={() => attempt(act)}
      >
        {label}
      </button>
    </div>
  );
}

function Shelf(): VNode {
  const kept = results.value.filter(({ purpose }) => purpose !== "variation");
  return (
    <section class="shelf" aria-label="Results">
      {!kept.length && <p class="hint">Your results will gather here.</p>}
      {kept.map((made) => (
        <button
          key={made.id}
          type="button"
          class="thumbnail"
          title={summaryOf(made)}
          aria-label={summaryOf(made)}
          aria-pressed={screen.value === "make" && shownId.value === made.id}
          onClick={() => show(made)}
        >
          <BlobImage blob={made.thumbnail} />
        </button>
      ))}
    </section>
  );
}

/** The main button or the run's progress, and the earlier results. */
export function Footer(): VNode {
  return (
    <footer>
      <Starter />
      <Shelf />
    </footer>
  );
}
