/** @jsxRuntime automatic */
/** @jsxImportSource npm:preact@11.3.0 */
import { useEffect, type VNode } from "../preact.ts";
import { attempt, type Notice, notice } from "../state/notices.ts";
import { IconButton } from "./common/buttons.tsx";

/** How long a message stays if it is no fault and offers nothing. */
const SHOWN_MS = 6000;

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
    if (!current || current.isFault || current.offer) return;
    const timer = setTimeout(dismiss, SHOWN_MS);
    return () => clearTimeout(timer);
  }, [current]);
  return <div class="notices" aria-live="polite">{current && <Message {...current} />}</div>;
}
