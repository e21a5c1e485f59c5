import { existsSync } from "node:fs";
import { basename, isAbsolute, resolve } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { stripVTControlCharacters } from "node:util";
import { register, type Registry } from "../engine/pipeline/registry.ts";
import { InputError, messageOf } from "../errors.ts";
import { shippedPath } from "./shipped.ts";

/** A plugin module as a pipeline names it. */
export interface PluginName {
  readonly specifier: string;
  /** The folders to look in, in order. */
  readonly folders: readonly string[];
  /** The file that named it. */
  readonly source: string;
}

/** How to load plugin modules. */
export interface PluginOptions {
  /** Also load modules that are not local files, such as `npm:` and `https:` ones. */
  readonly allowRemotePlugins?: boolean;
  /** Told what is done that the caller did not ask for, a sentence at a time. */
  readonly onNotice?: (notice: string) => void;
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
export function storedName(specifier: string): string {
  if (isRemote(specifier)) return specifier;
  return isAbsolute(specifier) || specifier.startsWith("file:") ? `./${basename(specifier)}` : specifier;
}

/** Where a module is: its URL if it is remote, else its path. */
export function locatePlugin(
  { specifier, folders, source }: PluginName,
  { allowRemotePlugins }: PluginOptions,
): string {
  if (isRemote(specifier)) {
    if (allowRemotePlugins) return specifier;
    throw new InputError(
      `${source}: the plugin "${specifier}" is not a local file, and loading it would run its code. ` +
        "If you trust it, pass --allow-remote-plugins.",
    );
  }
  const paths = folders.map((folder) => resolve(folder, pathOf(specifier)));
  const path = paths.find(existsSync);
  if (path) return path;
  throw new InputError(
    `${source}: the plugin "${specifier}" is not at ${paths[0]}. Put it there, or give its place with --plugin.`,
  );
}

let lent = false;

/** Under Node, lets a plugin that has no `node_modules` of its own import "weft". Deno's import map does that already. */
async function lendWeft(): Promise<void> {
  if (lent || "Deno" in globalThis) return;
  lent = true;
  const url = JSON.stringify(pathToFileURL(shippedPath("mod.js")).href);
  const hook = `export const resolve = (name, context, next) => next(name === "weft" ? ${url} : name, context);`;
  (await import("node:module")).register(`data:text/javascript,${encodeURIComponent(hook)}`);
}

function cureFor(thrown: unknown): string {
  const message = messageOf(thrown);
  if (/Unknown file extension/.test(message)) return "Under this Node, write it in JavaScript.";
  if (/"weft" not a dependency/.test(message)) return "Give Deno Weft's own deno.json, with --config.";
  return /outside a module|Unexpected token 'export'/.test(message) ? "End its name with .mjs." : "Mend the file.";
}

/** Runs a module, and registers what it exports by default. */
export async function loadPlugin(registry: Registry, place: string, { onNotice }: PluginOptions): Promise<Registry> {
  onNotice?.(`Running the code of the plugin ${place}.`);
  await lendWeft();
  const module = await import(isRemote(place) ? place : pathToFileURL(place).href).catch((thrown) => {
    const cause = stripVTControlCharacters(messageOf(thrown)).split("\n")[0].replace(/\.?$/, ".");
    throw new InputError(`${place}: this plugin does not load: ${cause} ${cureFor(thrown)}`, { cause: thrown });
  });
  return register(registry, [module.default].flat(), place);
}
