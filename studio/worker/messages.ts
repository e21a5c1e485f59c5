/** Weft's messages mention options, which here are controls. */
import { InputError } from "../../core.ts";
import { sizeText } from "../model/words.ts";

type Mention = Exclude<ReturnType<typeof InputError.piecesOf>[number], string>;

const CONTROLS: Readonly<Record<string, string>> = {
  backend: "Run on",
  evenLighting: "Even the light",
  extend: "Extend it",
  guide: "Guides",
  mask: "Hole",
  referenceGuide: "Guides",
  referenceSize: "Reference size",
  sampleMask: "Learn from",
  seed: "Seed",
  size: "Size",
  tile: "Make it tile",
  wrap: "Repeats",
};

/** An option as the command line calls it. */
export function flagOf(option: string): string {
  return `--${option.replace(/[A-Z]/g, "-$&").toLowerCase()}`;
}

/** An option as the page calls it, or as a flag if the page has no control for it. */
export function asControl({ option, value }: Mention): string {
  if (option === "backend" && value === "wasm") return "“Run on” the value Processor";
  const text = typeof value === "object" ? sizeText(value) : value;
  if (option in CONTROLS) return `“${CONTROLS[option]}”${text === undefined ? "" : ` the value ${text}`}`;
  return `${flagOf(option)}${text === undefined ? "" : ` ${text}`} (on the command line)`;
}

function plainWordsFor(thrown: unknown): string {
  if (thrown instanceof RangeError && /allocat|memory/i.test(thrown.message)) {
    return "The browser has too little memory for that. Choose a smaller size, or crop the reference.";
  }
  return InputError.piecesOf(thrown).map((piece) => typeof piece === "string" ? piece : asControl(piece)).join("");
}

/** A call whose failures are sentences for the page. */
export function inPlainWords<Given extends unknown[], Answer>(
  call: (...given: Given) => Promise<Answer>,
): (...given: Given) => Promise<Answer> {
  return (...given) =>
    call(...given).catch((thrown) => {
      throw new Error(plainWordsFor(thrown));
    });
}
