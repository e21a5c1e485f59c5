/** @jsxRuntime automatic */
/** @jsxImportSource npm:preact@11.3.0 */
import type { VNode } from "../preact.ts";
import { Icon } from "./common/icon.tsx";
import { OpenButton } from "./common/open_button.tsx";
import { Samples } from "./common/samples.tsx";

/** The first screen. */
export function Welcome(): VNode {
  return (
    <main class="welcome">
      <h2>Make a new texture from a picture of one</h2>
      <p>At any size, and with no seam. Your pictures never leave this machine.</p>
      <div class="target">
        <Icon name="picture" />
        <p>Drop or paste a picture here, or all the files of a material.</p>
        <OpenButton isPrimary>Choose files…</OpenButton>
      </div>
      <h3>Or try a sample</h3>
      <Samples />
    </main>
  );
}
