// One full-size iteration of each pipeline, and each stage within one, on a grey picture and on all cores.
import { resolve } from "node:path";
import { type Plan, runsIn } from "../engine/pipeline/plan.ts";
import type { Stage } from "../engine/plugin.ts";
import { measureTexture } from "../engine/run/analysis.ts";
import { atRest } from "../engine/run/motion.ts";
import { PhaseRun } from "../engine/run/phase_run.ts";
import { phasesOf } from "../engine/run/phases.ts";
import { RunMemory } from "../engine/state/memory.ts";
import { messageOf } from "../errors.ts";
import { openKernels } from "../kernels/mod.ts";
import { openPipeline } from "../io/pipelines.ts";
import { makePipeline } from "../library/pipeline.ts";
import { randomVgg } from "./random_vgg.ts";
import { CHOSEN, noisePicture, SIDE } from "./setup.ts";
import { SHIPPED } from "./shipped.ts";

const kernels = await openKernels("wasm", navigator.hardwareConcurrency);
const image = noisePicture(1);
addEventListener("unload", () => kernels.close());

const SETTING = `grey, ${SIDE}×${SIDE}, ${kernels.threads} thread${kernels.threads === 1 ? "" : "s"}`;

/** Prepares the last phase of a plan, and returns one iteration of it. */
function iterationOf(plan: Plan): () => void {
  const last = { ...plan, schedule: plan.schedule.slice(-1) };
  const analysis = measureTexture(kernels, last, [{ image }]);
  const [phase] = phasesOf(last, analysis);
  const sheet = { size: analysis.size, fullSize: analysis.size };
  const run = new PhaseRun({ kernels, plan: last, analysis, seed: 1 }, phase, 0, sheet, new RunMemory());
  run.motion.load(atRest(image.planes[0].toReversed()));
  const iterate = (): void => {
    run.iterate(0, 1);
    kernels.finish();
  };
  iterate();
  return iterate;
}

/** Times an iteration, or just one of its stages. Benchmarks run in turn, so each takes the backend when it first runs. */
function bench(name: string, group: string, plan: Plan, only?: string): void {
  let iterate: (() => void) | undefined;
  let clock: Deno.BenchContext | undefined;
  const timed = (plugin: Stage): Stage => ({
    ...plugin,
    apply(state, options): void {
      kernels.finish();
      clock?.start();
      plugin.apply?.(state, options);
    },
    project(state, target, options): void {
      plugin.project?.(state, target, options);
      kernels.finish();
      clock?.end();
    },
  });
  const stages = plan.stages.map((use) => use.id === only ? { ...use, plugin: timed(use.plugin) } : use);
  Deno.bench({ name, group: `${group} (${SETTING})`, n: 5, warmup: 1 }, (context) => {
    iterate ??= iterationOf({ ...plan, stages });
    clock = context;
    if (!only) context.start();
    iterate();
    if (!only) context.end();
  });
}

/** A user's pipeline. `deno task` runs in the project's folder, and tells where it was called. */
async function chosenPlan(name: string): Promise<Plan> {
  const called = Deno.permissions.querySync({ name: "env", variable: "INIT_CWD" }).state === "granted" &&
    Deno.env.get("INIT_CWD");
  const path = resolve(called || ".", name);
  const found = await Deno.stat(path).then(() => true, () => false);
  return { ...(await openPipeline(found ? path : name, { onNotice: console.error })).plan, source: name };
}

/** A shipped plan in a form that can be timed: one needs weights, and one takes most of a minute an iteration. */
function timeable(plan: Plan): Plan {
  if (plan.source === "gatys") {
    return { ...makePipeline("gatys", { network: randomVgg([64, 128]) }).plan, source: "gatys, to pool2" };
  }
  if (plan.source !== "paper-two-layer") return plan;
  return { ...plan, filters: { ...plan.filters, scales: 2 }, source: "paper-two-layer, at 2 scales" };
}

const plans = !CHOSEN.length ? SHIPPED.map(timeable) : await Promise.all(CHOSEN.map(chosenPlan)).catch((thrown) => {
  console.error(messageOf(thrown));
  Deno.exit(2);
});
for (const plan of plans) bench(plan.source, "one iteration", plan);

const seen = new Set<string>();
for (const plan of plans.toSorted((a, b) => Number(b.source === "two-layer") - Number(a.source === "two-layer"))) {
  for (const { id, plugin } of plan.stages.filter(({ id }) => runsIn(plan.schedule.at(-1)!, id))) {
    if (CHOSEN.length || !seen.has(plugin.name)) bench(`${id} in ${plan.source}`, `stages of ${plan.source}`, plan, id);
    seen.add(plugin.name);
  }
}
