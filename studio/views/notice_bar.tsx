/** @jsxRuntime automatic */
/** @jsxImportSource npm:preact@11.3.0 */
import { useEffect, type VNode } from "../preact.ts";
import { attempt, type Notice, notice } from "../state/notices.ts";
import { IconButton } from "./common/buttons.tsx";

/** How long a message stays if it is no fault: one that only tells, and one that offers something. */
const TOLD_MS = 6000;
const OFFERED_MS = 30_000;

function dismiss(): void {
  notice.value = undefined;
}

function Message({ text, isFault, offer }: Notice): VNode {
  function accept(): void {
    dismiss();
    attempt(offer!.act);
  }
  return (
    <div class={isFault ? "notice fault" : "notice"} role={isFault ? "alert" : undefined}>
      <p>{text}</p>
      {offer && <button type="button" onClick={accept}>{offer.label}</button>}
      <IconButton icon="close" label="Dismiss" onClick={dismiss} />
    </div>
  );
}

/** The message on show. */
export function NoticeBar(): VNode {
  const current = notice.value;
  useEffect(() => {
    if (!current || current.isFault) return;
    const timer = setTimeout(dismiss, current.offer ? OFFERED_MS : TOLD_MS);
    return () => clearTimeout(timer);
  }, [current]);
  return <div class="notices" aria-live="polite">{current && <Message {...current} />}</div>;
}
