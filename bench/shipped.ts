/** The shipped pipelines, imported so that planning them needs no permission. A test keeps the list whole. */
import { type Document, idsOf, merge, withSettings } from "../engine/pipeline/document.ts";
import { makePlan, type Plan } from "../engine/pipeline/plan.ts";
import { BUILT_IN } from "../library/built_in.ts";

const FILES: Record<string, { default: Document }> = {
  "best": await import("../pipelines/best.json", { with: { type: "json" } }),
  "heeger-bergen": await import("../pipelines/heeger-bergen.json", { with: { type: "json" } }),
  "one-layer": await import("../pipelines/one-layer.json", { with: { type: "json" } }),
  "paper-one-layer": await import("../pipelines/paper-one-layer.json", { with: { type: "json" } }),
  "paper-two-layer": await import("../pipelines/paper-two-layer.json", { with: { type: "json" } }),
  "portilla-simoncelli": await import("../pipelines/portilla-simoncelli.json", { with: { type: "json" } }),
  "preview": await import("../pipelines/preview.json", { with: { type: "json" } }),
  "random-phase": await import("../pipelines/random-phase.json", { with: { type: "json" } }),
  "three-layer": await import("../pipelines/three-layer.json", { with: { type: "json" } }),
  "two-layer": await import("../pipelines/two-layer.json", { with: { type: "json" } }),
  "ablations/all-children": await import("../pipelines/ablations/all-children.json", { with: { type: "json" } }),
  "ablations/even-and-odd": await import("../pipelines/ablations/even-and-odd.json", { with: { type: "json" } }),
  "ablations/even": await import("../pipelines/ablations/even.json", { with: { type: "json" } }),
  "ablations/from-layer1": await import("../pipelines/ablations/from-layer1.json", { with: { type: "json" } }),
  "ablations/from-noise": await import("../pipelines/ablations/from-noise.json", { with: { type: "json" } }),
  "ablations/long-run": await import("../pipelines/ablations/long-run.json", { with: { type: "json" } }),
  "ablations/odd": await import("../pipelines/ablations/odd.json", { with: { type: "json" } }),
  "ablations/scales-3": await import("../pipelines/ablations/scales-3.json", { with: { type: "json" } }),
  "ablations/scales-4": await import("../pipelines/ablations/scales-4.json", { with: { type: "json" } }),
  "ablations/scales-5": await import("../pipelines/ablations/scales-5.json", { with: { type: "json" } }),
  "ablations/scales-6": await import("../pipelines/ablations/scales-6.json", { with: { type: "json" } }),
  "ablations/with-omni": await import("../pipelines/ablations/with-omni.json", { with: { type: "json" } }),
  "ablations/without-omni": await import("../pipelines/ablations/without-omni.json", { with: { type: "json" } }),
};

function merged(name: string): { document: Document; inheritedIds: string[] } {
  const { extends: parent, set = {}, ...own } = FILES[name].default;
  const bare = `${parent}`.replace(/^.*\/|\.json$/g, ""),
    base = parent ? merged(bare in FILES ? bare : `ablations/${bare}`) : undefined;
  const document = withSettings(merge(base?.document ?? {}, own), set as Document);
  return { document, inheritedIds: [...base?.inheritedIds ?? [], ...idsOf(document.stages)] };
}

/** The plan of every shipped pipeline. */
export const SHIPPED: readonly Plan[] = Object.keys(FILES).map((source) => {
  const { document, inheritedIds } = merged(source);
  return makePlan(document, { source, registry: BUILT_IN, inheritedIds });
});
