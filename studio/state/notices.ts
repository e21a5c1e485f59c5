/** The one message that the page shows at a time. */
import { messageOf } from "../model/words.ts";
import { signal } from "../preact.ts";

/** Something that the user may do about a message. */
export interface Offer {
  readonly label: string;
  act(): void | Promise<void>;
}

/** A message. A fault stays until it is dismissed or work goes on. */
export interface Notice {
  readonly text: string;
  readonly isFault?: boolean;
  readonly offer?: Offer;
}

/** The message on show. */
export const notice = signal<Notice | undefined>(undefined);

/** Shows a message. */
export function tell(text: string, offer?: Offer): void {
  notice.value = { text, offer };
}

/** Shows a failure. */
export function complain(thrown: unknown): void {
  notice.value = { text: messageOf(thrown), isFault: true };
}

/** Does something that the user asked for, and shows why if it fails. */
export async function attempt(act: () => unknown): Promise<void> {
  try {
    await act();
  } catch (thrown) {
    complain(thrown);
  }
}
