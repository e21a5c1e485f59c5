/** @jsxRuntime automatic */
/** @jsxImportSource npm:preact@11.3.0 */
import { useEffect, useSignal, type VNode } from "../preact.ts";
import { attempt } from "../state/notices.ts";
import { isOpening, openFiles } from "../state/opening.ts";

function hasFiles(data: DataTransfer | null): data is DataTransfer {
  return data?.types.includes("Files") ?? false;
}

function receive(event: Event, data: DataTransfer | null): void {
  if (!hasFiles(data)) return;
  // The editor would take a dropped file for text.
  event.preventDefault();
  event.stopPropagation();
  attempt(() => openFiles([...data.files]));
}

/** Takes files that are dropped or pasted anywhere on the page, and shows that it does. */
export function DropZone(): VNode | null {
  const isOver = useSignal(false);
  useEffect(() => {
    const listening = new AbortController();
    const options = { capture: true, signal: listening.signal };
    addEventListener("paste", (event) => receive(event, event.clipboardData), options);
    addEventListener("dragover", (event) => {
      if (!hasFiles(event.dataTransfer)) return;
      event.preventDefault();
      isOver.value = true;
    }, options);
    addEventListener("dragleave", ({ relatedTarget }) => isOver.value &&= relatedTarget !== null, options);
    addEventListener("drop", (event) => {
      isOver.value = false;
      receive(event, event.dataTransfer);
    }, options);
    return () => listening.abort();
  }, []);
  if (isOver.value) return <div class="veil">Drop a picture, a material's files, a pipeline or a result</div>;
  return isOpening.value ? <div class="veil late" role="status">Opening…</div> : null;
}
