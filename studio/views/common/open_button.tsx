/** @jsxRuntime automatic */
/** @jsxImportSource npm:preact@11.3.0 */
import { type ComponentChildren, useRef, type VNode } from "../../preact.ts";
import { attempt } from "../../state/notices.ts";
import { openFiles } from "../../state/opening.ts";

function open(input: HTMLInputElement): void {
  const files = [...input.files ?? []];
  // Otherwise the same file could not be picked twice.
  input.value = "";
  attempt(() => openFiles(files));
}

/** A button that asks for files. */
export function OpenButton({ isPrimary, children }: { isPrimary?: boolean; children: ComponentChildren }): VNode {
  const input = useRef<HTMLInputElement | null>(null);
  return (
    <>
      <button type="button" class={isPrimary ? "primary" : undefined} onClick={() => input.current!.click()}>
        {children}
      </button>
      <input ref={input} type="file" multiple hidden onChange={({ currentTarget }) => open(currentTarget)} />
    </>
  );
}
