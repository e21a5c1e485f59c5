/** All of Weft runs here, so the page never waits for it. */
/// <reference lib="dom" />
import { expose } from "npm:comlink@4.4.2";
import { kitOf, zipOf } from "./worker/kit.ts";
import { inPlainWords } from "./worker/messages.ts";
import { openMaterial } from "./worker/opening.ts";
import { readPipeline, readRecord, resolvePipeline } from "./worker/pipelines.ts";
import { run } from "./worker/run.ts";

const calls = {
  kitOf: inPlainWords(kitOf),
  openMaterial: inPlainWords(openMaterial),
  readPipeline: inPlainWords(readPipeline),
  readRecord: inPlainWords(readRecord),
  resolvePipeline: inPlainWords(resolvePipeline),
  run: inPlainWords(run),
  zipOf: inPlainWords(zipOf),
};

/** What the page can ask of a worker. */
export type Calls = typeof calls;

expose(calls);
