/** @jsxRuntime automatic */
/** @jsxImportSource npm:preact@11.3.0 */
import { useSignal, type VNode } from "../preact.ts";
import { attempt } from "../state/notices.ts";
import { hasGpu } from "../state/runs.ts";
import { choose, screen, SCREENS, settings, work } from "../state/session.ts";
import { IconButton } from "./common/buttons.tsx";
import { Dialog } from "./common/dialog.tsx";
import { OpenButton } from "./common/open_button.tsx";

const KEYS = {
  "1 to 4": "Go to a screen",
  "Ctrl+Enter": "Start",
  Escape: "Stop, or dismiss a message",
  "Ctrl+V": "Open the picture that you copied",
  "+  −  0": "On a picture: zoom in, zoom out, fit",
  Arrows: "On a picture: move it, the brush or the light",
  Space: "In Paint: put the brush down, or lift it",
  "[  ]": "Make the brush smaller or larger",
  E: "Change between brush and eraser",
  "Ctrl+Z": "Undo; with Shift, redo",
};

const NOT_ISOLATED = "This host does not isolate the page, so a browser allows it one thread and no graphics card.";

function Tabs(): VNode {
  return (
    <nav aria-label="Screens">
      {(Object.keys(SCREENS) as (keyof typeof SCREENS)[]).map((name) => (
        <button
          key={name}
          type="button"
          aria-current={screen.value === name ? "page" : undefined}
          onClick={() => screen.value = name}
        >
          {SCREENS[name]}
        </button>
      ))}
    </nav>
  );
}

async function chooseBackend(choice: string): Promise<void> {
  choose({ backend: choice === "webgpu" ? choice : undefined });
  if (choice !== "webgpu" || (crossOriginIsolated && await hasGpu())) return;
  choose({ backend: undefined });
  const cause = crossOriginIsolated ? "This browser offers no graphics card to compute on (WebGPU)." : NOT_ISOLATED;
  throw new Error(`${cause} Weft stays on the processor.`);
}

function BackendList(): VNode {
  const threads = crossOriginIsolated ? navigator.hardwareConcurrency : 1;
  const hint = crossOriginIsolated ? undefined : NOT_ISOLATED;
  return (
    <label class="inline" title={hint}>
      <span>Run on</span>
      <select
        value={settings.value.backend ?? "wasm"}
        onChange={({ currentTarget }) => attempt(() => chooseBackend(currentTarget.value))}
      >
        <option value="wasm">Processor, {threads} {threads === 1 ? "thread" : "threads"}</option>
        <option value="webgpu">Graphics card</option>
      </select>
    </label>
  );
}

/** The name, the screens, and what concerns them all. */
export function Header(): VNode {
  const showsKeys = useSignal(false);
  return (
    <header>
      <h1>
        <img src="icon.svg" alt="" width={22} height={22} /> Weft <span>studio</span>
      </h1>
      {work.value && <Tabs />}
      <span class="spacer" />
      <BackendList />
      {work.value && <OpenButton>Open…</OpenButton>}
      <IconButton icon="keyboard" label="Keys" onClick={() => showsKeys.value = true} />
      {showsKeys.value && (
        <Dialog title="Keys" onClose={() => showsKeys.value = false}>
          <dl class="keys">
            {Object.entries(KEYS).map(([keys, meaning]) => (
              <div key={keys}>
                <dt>{keys}</dt>
                <dd>{meaning}</dd>
              </div>
            ))}
          </dl>
          <p class="hint">On a Mac, ⌘ serves for Ctrl.</p>
        </Dialog>
      )}
    </header>
  );
}
