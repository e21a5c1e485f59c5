import type { Plan } from "../engine/pipeline/plan.ts";
import { makePipeline } from "../library/pipeline.ts";
import { shippedNames } from "../library/shipped.ts";

/** The plan of every shipped pipeline, under its bare name. */
export const SHIPPED: readonly Plan[] = shippedNames().map((source) => ({ ...makePipeline(source).plan, source }));
