/** @jsxRuntime automatic */
/** @jsxImportSource npm:preact@11.3.0 */
import { type ComponentChildren, useLayoutEffect, useRef, type VNode } from "../../preact.ts";
import { IconButton } from "./buttons.tsx";

/** A window over the page. The browser keeps the focus in it, closes it on Escape, and gives the focus back. */
export function Dialog(
  { title, onClose, children }: { title: string; onClose(): void; children: ComponentChildren },
): VNode {
  const dialog = useRef<HTMLDialogElement | null>(null);
  const close = (): void => dialog.current!.close();
  useLayoutEffect(() => dialog.current!.showModal(), []);
  return (
    <dialog
      ref={dialog}
      aria-label={title}
      onClose={onClose}
      onClick={({ target }) => target === dialog.current && close()}
    >
      <div>
        <div class="row">
          <h2>{title}</h2>
          <span class="spacer" />
          <IconButton icon="close" label="Close" onClick={close} />
        </div>
        {children}
      </div>
    </dialog>
  );
}
