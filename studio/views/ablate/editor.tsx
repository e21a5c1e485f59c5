/** @jsxRuntime automatic */
/** @jsxImportSource npm:preact@11.3.0 */
import { defaultKeymap, history, historyKeymap } from "npm:@codemirror/commands@6.11.2";
import { json } from "npm:@codemirror/lang-json@6.0.2";
import { bracketMatching, HighlightStyle, syntaxHighlighting } from "npm:@codemirror/language@6.13.1";
import { lintGutter, setDiagnostics } from "npm:@codemirror/lint@6.9.8";
import { drawSelection, EditorView, keymap, lineNumbers } from "npm:@codemirror/view@6.44.5";
import { tags } from "npm:@lezer/highlight@1.2.5";
import { useLayoutEffect, useRef, type VNode } from "../../preact.ts";
import type { Side } from "../../state/sides.ts";

const COLOURS = HighlightStyle.define([
  { tag: tags.propertyName, color: "#9dc4ee" },
  { tag: tags.string, color: "#b5d6a7" },
  { tag: [tags.number, tags.bool, tags.null], color: "#e9b061" },
]);

/** The smallest change that makes one text of another, which keeps the cursor and the scroll where they are. */
function changeBetween(old: string, text: string): { from: number; to: number; insert: string } {
  const shorter = Math.min(old.length, text.length);
  let from = 0;
  while (from < shorter && old[from] === text[from]) from++;
  let sameEnd = 0;
  while (from + sameEnd < shorter && old.at(-1 - sameEnd) === text.at(-1 - sameEnd)) sameEnd++;
  return { from, to: old.length - sameEnd, insert: text.slice(from, text.length - sameEnd) };
}

function openEditor(parent: Element, side: Side): EditorView {
  return new EditorView({
    parent,
    doc: side.text.value,
    extensions: [
      lineNumbers(),
      lintGutter(),
      history(),
      drawSelection(),
      bracketMatching(),
      json(),
      syntaxHighlighting(COLOURS),
      keymap.of([...defaultKeymap, ...historyKeymap]),
      EditorView.lineWrapping,
      EditorView.theme({}, { dark: true }),
      EditorView.contentAttributes.of({ "aria-label": `JSON of pipeline ${side.name}` }),
      EditorView.updateListener.of(({ docChanged, state }) => {
        if (docChanged && state.doc.toString() !== side.text.value) side.write(state.doc.toString());
      }),
    ],
  });
}

/** A pipeline's text, with its faults underlined. Its undo also takes back what the controls did. */
export function Editor({ side, isHidden }: { side: Side; isHidden: boolean }): VNode {
  const parent = useRef<HTMLDivElement | null>(null);
  const view = useRef<EditorView | null>(null);
  const text = side.text.value;
  const verdict = side.verdict.value;
  useLayoutEffect(() => {
    view.current = openEditor(parent.current!, side);
    return () => view.current!.destroy();
  }, []);
  useLayoutEffect(() => {
    const editor = view.current!;
    const old = editor.state.doc.toString();
    if (old !== text) editor.dispatch({ changes: changeBetween(old, text) });
    if (verdict.text !== text) return;
    const marks = verdict.faults.map(({ message, from, to }) => ({
      severity: "error" as const,
      message,
      from: Math.min(from, text.length),
      to: Math.min(to, text.length),
    }));
    editor.dispatch(setDiagnostics(editor.state, marks));
  }, [text, verdict]);
  return <div ref={parent} class="editor" hidden={isHidden} />;
}
