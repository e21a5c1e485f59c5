/** Every option of the library, by name. To add one, declare it in its interface and give it a line here. */
import { isDocument } from "../engine/pipeline/document.ts";
import { nearestName, shown } from "../engine/pipeline/faults.ts";
import { InputError } from "../errors.ts";
import { type NoticeOptions, notify } from "./notices.ts";

/** A type of value, and what to call it. */
interface ValueType {
  fits(value: unknown): boolean;
  readonly wanted: string;
}

/** What holds for an option. Its range is checked where it is used. */
interface Rule {
  readonly type?: ValueType;
  /** It decides what is measured, so it cannot go with a model. */
  readonly measured?: true;
}

const CALLBACK: ValueType = { fits: (value) => typeof value === "function", wanted: "a function" };
const BYTES: ValueType = {
  fits: (value) => value instanceof Uint8Array,
  wanted: "the bytes of a file, as a Uint8Array",
};
const PATH: ValueType = { fits: (value) => typeof value === "string", wanted: "a path" };
const SHARD: ValueType = { fits: isDocument, wanted: "{ index, count }" };
const FILE: ValueType = {
  fits: (value) => typeof value === "string" || BYTES.fits(value),
  wanted: `a path, or ${BYTES.wanted}`,
};
const SIZE: ValueType = { fits: isDocument, wanted: "{ width, height }" };
const SIGNAL: ValueType = { fits: (value) => isDocument(value) && "throwIfAborted" in value, wanted: "an AbortSignal" };

function listOf(things: string): ValueType {
  return { fits: (value) => Array.isArray(value) || ArrayBuffer.isView(value), wanted: `a list of ${things}, in [ ]` };
}

const RULES = {
  pipeline: { measured: true },
  set: {},
  iterations: {},
  plugins: { type: listOf("plugins") },
  network: { type: FILE },
  allowRemotePlugins: {},

  referenceSize: { measured: true },
  weights: { measured: true, type: listOf("numbers") },
  mask: { measured: true },
  invertMask: {},
  growMask: { measured: true },
  sampleMask: { measured: true },
  maps: { measured: true, type: listOf("maps") },
  evenLighting: { measured: true },
  extend: { measured: true },
  tile: { measured: true },
  tileWidth: { measured: true },
  morph: { measured: true },
  referenceGuide: { measured: true },

  seed: {},
  size: { type: SIZE },
  wrap: {},
  count: {},
  start: {},
  keepLayout: {},
  guide: {},
  tileSet: {},
  resume: { type: BYTES },
  ignoreChecksum: {},

  grey: { measured: true },
  mean: {},
  rms: {},
  balance: {},

  output: { type: PATH },
  material: {},
  shard: { type: SHARD },

  backend: {},
  threads: {},
  lossEvery: {},
  profile: {},
  signal: { type: SIGNAL },
  onPrepare: { type: CALLBACK },
  onProgress: { type: CALLBACK },
  onResult: { type: CALLBACK },
  onNotice: { type: CALLBACK },
  spell: { type: CALLBACK },
} as const satisfies Record<string, Rule>;

/** The name of any option. */
export type OptionName = keyof typeof RULES;

/** Options of which each has its rule. Passing any others to `checkOptions` does not compile. */
type Ruled<Options> = Options & Record<Exclude<keyof Options, OptionName>, never>;

const RULE_BY_NAME: ReadonlyMap<string, Rule> = new Map(Object.entries(RULES));

/** The first of the given options that cannot go with a model. */
export function measuredOption(options: object): string | undefined {
  return Object.entries(options).find(([name, value]) => value && RULE_BY_NAME.get(name)?.measured)?.[0];
}

/** Refuses options that have the wrong type. */
export function checkOptionTypes(options: object): void {
  if (!isDocument(options)) {
    throw new InputError(`The options are ${shown(options)}. Give an object, such as { seed: 1 }.`);
  }
  for (const [option, value] of Object.entries(options)) {
    const type = RULE_BY_NAME.get(option)?.type;
    if (!type || value === undefined || value === null || type.fits(value)) continue;
    throw new InputError(["The option ", { option }, ` is ${shown(value)}. Give ${type.wanted}.`]);
  }
}

/** Tells of an option that does nothing. That is a slip in the program, so with no listener it goes to the console. */
export function warnOfOption(options: NoticeOptions, option: string, reason: string): void {
  notify({ ...options, onNotice: options.onNotice ?? console.warn }, ["The option ", { option }, ` ${reason}`]);
}

/** Refuses options that have the wrong type, and tells of those that no call has. */
export function checkOptions<Options extends NoticeOptions>(options: Ruled<Options>): void {
  checkOptionTypes(options);
  for (const [option, value] of Object.entries(options)) {
    if (RULE_BY_NAME.has(option) || value === undefined) continue;
    const nearest = nearestName(option, [...RULE_BY_NAME.keys()]);
    warnOfOption(options, option, `is unknown, and is ignored.${nearest ? ` Did you mean "${nearest}"?` : ""}`);
  }
}
