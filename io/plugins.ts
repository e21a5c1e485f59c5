/** Finds plugin modules, and runs them. */
import { existsSync } from "node:fs";
import { basename, dirname, isAbsolute, resolve } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { stripVTControlCharacters } from "node:util";
import { register, type Registry } from "../engine/pipeline/registry.ts";
import { InputError, messageOf } from "../errors.ts";
import { checksum } from "../library/checksum.ts";
import type { Merged } from "../library/documents.ts";
import { notify } from "../library/notices.ts";
import type { Loaded, PipelineOptions } from "../library/pipeline.ts";
import { readBytes } from "./files.ts";
import { shippedPath } from "./shipped.ts";

const MODULE = /\.[cm]?[jt]sx?$/;
const RELATIVE_IMPORT = /\b(?:from|import)\s*\(?\s*["'](\.\.?\/[^"'\n]+)["']/g;
const RELATIVE_URL = /\bnew URL\(\s*["']([^"'\n:]+)["']\s*,\s*import\.meta\.url/g;

/** Where a pipeline's data was found. */
export interface Place {
  /** The file, or what messages call the data. */
  readonly source: string;
  /** The folders that its paths are relative to, in order. */
  readonly folders: readonly string[];
  /** It is stored in a PNG or a model, where its user cannot see what it names. */
  readonly isStored?: boolean;
}

/** A plugin module as a pipeline names it. */
export interface PluginName extends Place {
  readonly specifier: string;
}

/** Who decides whether the code that a PNG or a model names may run. */
export interface Consent {
  /** Called in place of the notice, before any module runs. It refuses by throwing. */
  readonly approve?: (module: string, source: string) => void | Promise<void>;
}

/** The modules of a pipeline, once they have run. */
export interface LoadedPlugins extends Pick<Loaded, "registry" | "code"> {
  /** As results and models store them. */
  readonly names: readonly string[];
  /** Their paths, or the URLs of remote ones. */
  readonly places: readonly string[];
}

function isRemote(specifier: string): boolean {
  return /^([a-z][a-z\d+.-]+:|[/\\]{2})/i.test(specifier) && !specifier.startsWith("file:///");
}

function pathOf(specifier: string): string {
  try {
    return fileURLToPath(specifier);
  } catch {
    return specifier;
  }
}

/** A module's name as results and models store it: it gives away no folder of the machine. */
function storedName(specifier: string): string {
  if (isRemote(specifier)) return specifier;
  return isAbsolute(specifier) || specifier.startsWith("file:") ? `./${basename(specifier)}` : specifier;
}

/** Where a module is: its URL if it is remote, else its path. */
function locatePlugin({ specifier, folders, source }: PluginName, { allowRemotePlugins }: PipelineOptions): string {
  if (isRemote(specifier)) {
    if (allowRemotePlugins) return specifier;
    throw new InputError([
      `${source}: the plugin "${specifier}" is not a local file, and loading it would run its code. `,
      "If you trust it, give ",
      { option: "allowRemotePlugins" },
      ".",
    ]);
  }
  const paths = folders.map((folder) => resolve(folder, pathOf(specifier)));
  const path = paths.find(existsSync);
  if (path) return path;
  throw new InputError([
    `${source}: the plugin "${specifier}" is not at ${paths[0]}. Put it there, or give its place with `,
    { option: "plugins" },
    ".",
  ]);
}

let isWeftLent = false;

/** Under Node, lets a plugin that has no `node_modules` of its own import "weft". Deno's import map does that already. */
async function lendWeft(): Promise<void> {
  if (isWeftLent || "Deno" in globalThis) return;
  isWeftLent = true;
  const urlOf = (file: string): string => pathToFileURL(shippedPath(file)).href;
  const urls = JSON.stringify([["weft", urlOf("mod.js")], ["weft/core", urlOf("core.js")]]);
  const hook = `export const resolve = (name, context, next) => next(new Map(${urls}).get(name) ?? name, context);`;
  (await import("node:module")).register(`data:text/javascript,${encodeURIComponent(hook)}`);
}

function cureFor(message: string): string {
  if (/Unknown file extension/.test(message)) return "Under this Node, write it in JavaScript.";
  if (/"weft(\/core)?" not a dependency/.test(message)) {
    return `Run Deno with --import-map ${shippedPath("deno.json")}, which tells it where "weft" is.`;
  }
  return /outside a module|Unexpected token 'export'/.test(message) ? "End its name with .mjs." : "Mend the file.";
}

/** Runs a module, and returns what it exports by default. */
async function importPlugin(place: string): Promise<unknown> {
  await lendWeft();
  try {
    return (await import(isRemote(place) ? place : pathToFileURL(place).href)).default;
  } catch (thrown) {
    const message = stripVTControlCharacters(messageOf(thrown));
    const cause = message.split("\n")[0].replace(/\.?$/, ".");
    throw new InputError(`${place}: this plugin does not load: ${cause} ${cureFor(message)}`, { cause: thrown });
  }
}

/** The contents of some local modules, and of every file that they import by a relative path or name by a URL from their own. */
export async function readWithImports(modules: readonly string[]): Promise<Uint8Array[]> {
  const paths = new Set(modules);
  const contents: Uint8Array[] = [];
  for (const path of paths) {
    // What looks like an import may be in a comment, and name nothing.
    const bytes = await readBytes(path).catch(() => undefined);
    if (!bytes) continue;
    contents.push(bytes);
    if (!MODULE.test(path)) continue;
    const code = new TextDecoder().decode(bytes);
    for (const [, imported] of [...code.matchAll(RELATIVE_IMPORT), ...code.matchAll(RELATIVE_URL)]) {
      paths.add(resolve(dirname(path), imported));
    }
  }
  return contents;
}

/** Loads the modules that a pipeline names, and the `given` ones. One of those stands in for a named one of its file name. */
export async function loadPlugins(
  found: Loaded & { readonly merged: Merged; readonly modules: readonly PluginName[] },
  given: readonly string[],
  options: PipelineOptions & Consent,
): Promise<LoadedPlugins> {
  const { source, plugins: named } = found.merged;
  const standInFor = (specifier: string): string | undefined =>
    given.find((path) => basename(path) === basename(specifier));
  const modules: PluginName[] = [
    ...found.modules.filter(({ specifier }) => !standInFor(specifier)),
    ...given.map((specifier) => ({ specifier, folders: ["."], source })),
  ];
  const byPlace = new Map(modules.map((module) => [locatePlugin(module, options), module]));
  for (const [place, { isStored, source }] of byPlace) {
    if (isStored && options.approve) await options.approve(place, source);
    else notify(options, `Running the code of the plugin ${place}.`);
  }

  const places = [...byPlace.keys()];
  let registry: Registry = found.registry;
  for (const place of places) registry = register(registry, [await importPlugin(place)].flat(), place);
  const added = given.filter((path) => !named.some((specifier) => standInFor(specifier) === path));
  const contents = await readWithImports(places.filter((place) => !isRemote(place)));
  const code = contents.length ? checksum(contents, found.code) : found.code;
  return { registry, names: [...named, ...added].map(storedName), places, code };
}
