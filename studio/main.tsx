/** @jsxRuntime automatic */
/** @jsxImportSource npm:preact@11.3.0 */
/**
 * The studio's page. `model/` is plain values, `state/` is what changes and what changes it, `views/` draws that, and
 * `worker/` is the only code that calls Weft.
 */
import { render } from "./preact.ts";
import { attempt } from "./state/notices.ts";
import { SIDES, startSides } from "./state/sides.ts";
import { keepSession } from "./state/storage.ts";
import { errands, runner } from "./state/workers.ts";
import { App } from "./views/app.tsx";

errands.start();
runner.start();
await keepSession();
document.body.replaceChildren();
render(<App />, document.body);
if (SIDES.every(({ text }) => !text.value)) await attempt(startSides);
