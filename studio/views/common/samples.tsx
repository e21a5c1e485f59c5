/** @jsxRuntime automatic */
/** @jsxImportSource npm:preact@11.3.0 */
import type { VNode } from "../../preact.ts";
import { attempt } from "../../state/notices.ts";
import { openSample, SAMPLES } from "../../state/opening.ts";

/** A button for each sample. A material shows its normals over half of its picture. */
export function Samples(): VNode {
  return (
    <div class="samples">
      {Object.entries(SAMPLES).map(([label, names]) => (
        <button
          key={label}
          type="button"
          title={label}
          onClick={() => attempt(() => openSample(names))}
        >
          <img src={names[0]} alt="" />
          {names.length > 1 && <img class="half" src={names.at(-1)} alt="" />}
          <span>{label}</span>
        </button>
      ))}
    </div>
  );
}
