/** @jsxRuntime automatic */
/** @jsxImportSource npm:preact@11.3.0 */
import { useEffect, type VNode } from "../preact.ts";
import { screen, work } from "../state/session.ts";
import { AblateScreen } from "./ablate/screen.tsx";
import { DropZone } from "./drop_zone.tsx";
import { ExploreScreen } from "./explore/screen.tsx";
import { Footer } from "./footer.tsx";
import { Header } from "./header.tsx";
import { MakeScreen } from "./make/screen.tsx";
import { NoticeBar } from "./notice_bar.tsx";
import { PaintScreen } from "./paint/screen.tsx";
import { onShortcut } from "./shortcuts.ts";
import { Welcome } from "./welcome.tsx";

const VIEWS = { make: MakeScreen, paint: PaintScreen, explore: ExploreScreen, ablate: AblateScreen };

/** The whole page. */
export function App(): VNode {
  const Screen = VIEWS[screen.value];
  useEffect(() => {
    // On the way down, so that the editor does not take Ctrl+Enter for a new line.
    addEventListener("keydown", onShortcut, { capture: true });
    return () => removeEventListener("keydown", onShortcut, { capture: true });
  }, []);
  return (
    <>
      <Header />
      {work.value ? <Screen work={work.value} /> : <Welcome />}
      {work.value && <Footer />}
      <NoticeBar />
      <DropZone />
    </>
  );
}
