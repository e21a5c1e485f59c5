/** The keys that work anywhere on the page, and the action that each screen is for. */
import { JOBS } from "../model/words.ts";
import { attempt, notice, type Offer } from "../state/notices.ts";
import { compare, explore, make, running, stop, VARIATIONS } from "../state/runs.ts";
import { redo, screen, SCREENS, settings, undo, work } from "../state/session.ts";

/** What the main button does on the screen that is on show. */
export function mainAction(): Offer {
  if (screen.value === "explore") return { label: `Make ${VARIATIONS} variations`, act: explore };
  if (screen.value === "ablate") return { label: "Compare A and B", act: compare };
  return { label: JOBS[settings.value.job].action, act: make };
}

/** Whether a key goes into text, or chooses from a list. */
export function isTyping({ target }: Event): boolean {
  const typed = "select, textarea, [contenteditable], input:not([type=radio], [type=checkbox], [type=range])";
  return target instanceof Element && target.closest(typed) !== null;
}

function dismiss(): void {
  if (running.value) stop();
  else notice.value = undefined;
}

function actionOf(event: KeyboardEvent): (() => unknown) | undefined {
  const hasControl = event.ctrlKey || event.metaKey;
  const key = event.key?.toLowerCase();
  if (key === "enter" && hasControl) return mainAction().act;
  if (isTyping(event) || event.altKey) return undefined;
  if (hasControl && screen.value === "paint") return { z: event.shiftKey ? redo : undo, y: redo }[key];
  const numbered = (Object.keys(SCREENS) as (keyof typeof SCREENS)[])[Number(key) - 1];
  return numbered && !hasControl ? () => screen.value = numbered : undefined;
}

/** Acts on a key, if it is one of the studio's. */
export function onShortcut(event: KeyboardEvent): void {
  if (document.querySelector("dialog[open]")) return;
  // Escape goes on to the editor too, which lets Tab out after it.
  if (event.key === "Escape") return dismiss();
  const action = work.value && actionOf(event);
  if (!action) return;
  event.preventDefault();
  event.stopPropagation();
  // A field gives up its value as the focus leaves it, so that is made to happen first.
  if (event.target instanceof HTMLInputElement && isTyping(event)) event.target.dispatchEvent(new Event("change"));
  attempt(action);
}
