/** Finds where each fault of a pipeline lies, from the key path or the line that its sentence names. */
import { findNodeAtLocation, type Node, parseTree } from "npm:jsonc-parser@3.3.1";
import { rowsOf, spelledOut } from "./pipeline_text.ts";

/** A sentence, and what it is about. */
export interface Fault {
  readonly message: string;
  /** The offsets of its place in the text. */
  readonly from: number;
  readonly to: number;
  /** The index of its row in the list of stages. */
  readonly row?: number;
}

type Path = (string | number)[];

const KEY_PATH = /stages\[\d+\](\.\w+|\[\d+\])*|^\w+(\.\w+|\[\d+\])*/g;

function pathIn(sentence: string): Path {
  const paths = sentence.match(KEY_PATH) ?? [];
  const path = paths.find((found) => found.startsWith("stages[")) ?? paths[0] ?? "";
  return (path.match(/\w+/g) ?? []).map((key) => /^\d+$/.test(key) ? Number(key) : key);
}

/** The node at a path, or else the deepest on the way there. */
function nodeNear(tree: Node, path: Path): Node {
  return findNodeAtLocation(tree, path) ?? nodeNear(tree, path.slice(0, -1));
}

function placed(message: string, text: string): Fault {
  const [, line, column] = /^line (\d+), column (\d+)/.exec(message) ?? [];
  if (line) {
    const before = text.split("\n").slice(0, Number(line) - 1);
    const from = before.reduce((sum, { length }) => sum + length + 1, Number(column) - 1);
    return { message, from, to: from + 1 };
  }
  const path = pathIn(message);
  const tree = parseTree(text);
  const node = tree && nodeNear(tree, path);
  if (!node || node === tree) return { message, from: 0, to: 1 };
  const row = path[0] === "stages" && typeof path[1] === "number" ? path[1] : undefined;
  return { message, from: node.offset, to: node.offset + node.length, row };
}

/** Weft counts only the stages that are on. The text and the list count all. */
function renumbered(sentence: string, text: string): string {
  const data = spelledOut(text);
  const indices = data ? rowsOf(data).flatMap(({ isOn }, index) => isOn ? [index] : []) : [];
  return sentence.replace(/stages\[(\d+)\]/g, (_, index) => `stages[${indices[index] ?? index}]`);
}

/** The faults in a refusal of a pipeline's text. */
export function faultsIn(refusal: string, text: string): Fault[] {
  const sentences = refusal.replace(/^pipeline: (\d+ faults\.\n)?/, "").split("\n");
  return sentences.map((sentence) => placed(renumbered(sentence.trim(), text), text));
}
