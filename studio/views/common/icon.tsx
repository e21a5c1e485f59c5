/** @jsxRuntime automatic */
/** @jsxImportSource npm:preact@11.3.0 */
import type { VNode } from "../../preact.ts";

/** Outlines on a grid of 20 by 20. */
const PATHS = {
  close: "M5 5l10 10M15 5L5 15",
  dice: "M4 4h12v12H4zM7.5 7.5h.01M12.5 12.5h.01M10 10h.01",
  down: "M5.5 8l4.5 4.5L14.5 8",
  download: "M10 3v10M6 9.5l4 4 4-4M4 16.5h12",
  keyboard: "M2.5 5h15v10h-15zM6 8.5h.01M10 8.5h.01M14 8.5h.01M7 12h6",
  minus: "M5 10h10",
  picture: "M3 4h14v12H3zM3 13.5l4-4 4 4 2.5-2.5L17 14.5M13 7.5h.01",
  plus: "M5 10h10M10 5v10",
  redo: "M13 4.5L16.5 8 13 11.5M16.5 8H8a4 4 0 000 8h2",
  restore: "M4 4v4h4M4.3 8A6 6 0 114.5 12.5M10 7v3.5l2 1.5",
  trash: "M4 6h12M8 6V4h4v2M5.5 6l.7 10h7.6l.7-10",
  undo: "M7 4.5L3.5 8 7 11.5M3.5 8H12a4 4 0 010 8h-2",
  up: "M5.5 12L10 7.5l4.5 4.5",
} as const;

/** The name of an icon. */
export type IconName = keyof typeof PATHS;

/** A small drawing, in the colour of the text. */
export function Icon({ name }: { name: IconName }): VNode {
  return (
    <svg class="icon" viewBox="0 0 20 20" aria-hidden="true">
      <path d={PATHS[name]} />
    </svg>
  );
}
