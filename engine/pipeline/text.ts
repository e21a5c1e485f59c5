import { createScanner, parse, type ParseError, printParseErrorCode } from "npm:jsonc-parser@3.3.1";
import { InputError } from "../../errors.ts";
import { MOST_NESTING } from "./schema.ts";

/**
 * Text from bytes in UTF-8 or UTF-16, with or without a byte order mark, or else in Windows' Western code page.
 * Pipelines in all of these must keep opening, and chardet, encoding-sniffer and @exodus/bytes each misread UTF-16 that
 * has no mark.
 */
export function decodeText(bytes: Uint8Array): string {
  const [first, second] = bytes;
  if (first === 0xff && second === 0xfe || first && second === 0) return new TextDecoder("utf-16le").decode(bytes);
  if (first === 0xfe && second === 0xff || first === 0 && second) return new TextDecoder("utf-16be").decode(bytes);
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    return new TextDecoder("windows-1252").decode(bytes);
  }
}

function placeOf(text: string, offset: number): string {
  const lines = text.slice(0, offset).split(/\r\n|\r|\n/);
  return `line ${lines.length}, column ${lines[lines.length - 1].length + 1}`;
}

/** Refuses deep nesting, before the parser recurses, and a key that an object has twice, of which it would drop one. */
function checkStructure(text: string, source: string): void {
  const scanner = createScanner(text, true);
  const open: Set<string>[] = [];
  let last = "";
  for (scanner.scan(); scanner.getTokenOffset() < text.length; scanner.scan()) {
    const offset = scanner.getTokenOffset();
    const token = text[offset];
    if (token === "}" || token === "]") open.pop();
    if (token === "{" || token === "[") open.push(new Set());
    if (open.length > MOST_NESTING) {
      throw new InputError(
        `${source}: ${placeOf(text, offset)}: brackets nest more than ${MOST_NESTING} deep. Flatten them.`,
      );
    }
    if (token === ":" && open.at(-1)?.has(last)) {
      throw new InputError(`${source}: ${placeOf(text, offset)}: the key "${last}" is there twice. Keep one.`);
    }
    // The parser would make this key the object's prototype, whose keys would then go unchecked.
    if (token === ":" && last === "__proto__") {
      throw new InputError(`${source}: ${placeOf(text, offset)}: "__proto__" cannot be a key. Remove it.`);
    }
    if (token === ":") open.at(-1)?.add(last);
    last = scanner.getTokenValue();
  }
}

/** Parses JSON that may have comments and trailing commas. */
export function parseJson(text: string, source: string): unknown {
  if (!text.trim()) {
    throw new InputError(
      `${source}: the file is empty. A pipeline is a JSON object, such as { "extends": "two-layer" }.`,
    );
  }
  checkStructure(text, source);
  const errors: ParseError[] = [];
  const value = parse(text, errors, { allowTrailingComma: true });
  if (!errors.length) return value;
  const [{ error, offset, length }] = errors;
  const found = text.slice(offset, offset + Math.min(length, 20));
  const fault = printParseErrorCode(error).replace(/\B[A-Z]/g, " $&").toLowerCase();
  const cure = /^['‘“”]/.test(found)
    ? 'Use straight double quotes (").'
    : "Check the commas, quotes and brackets there.";
  throw new InputError(
    `${source}: ${placeOf(text, offset)}: ${fault}, at ${
      found ? JSON.stringify(found) : "the end of the file"
    }. ${cure}`,
  );
}
