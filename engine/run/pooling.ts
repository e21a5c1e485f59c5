/** Which stages take their statistics region by region, and how those are filed among the targets. */
import { InputError } from "../../errors.ts";
import type { Size } from "../../image/image.ts";
import { total } from "../../kernels/arrays.ts";
import type { Kernels } from "../../kernels/kernels.ts";
import type { Plan, Use } from "../pipeline/plan.ts";
import { partsOf, type Stage, STANDING_PARTS } from "../plugin.ts";
import type { Domain } from "../state/domain.ts";
import { Region, type RegionShape } from "../state/region.ts";
import type { Workspace } from "../state/workspace.ts";
import type { Sample, Statistics, Targets } from "../statistics.ts";
import { FOVEA } from "./fovea.ts";
import { guideRegionNames, guideShapes } from "./guide_regions.ts";
import { mapTargets, type Mixing, mixTargets, resizeTargets } from "./mixing.ts";
import { windowsOf } from "./windows.ts";

/** A region of fewer pixels than this, at a phase's size, has no statistics to speak of. */
const LEAST_AREA = 4;

/** An area under this is what rounding leaves of a region that is not there. */
const LEAST_TRACE = 0.01;

/** What stands between a statistic's own name and its region's. */
const IN = " in ";

function mapStages(targets: Targets, change: (statistics: Statistics) => Statistics): Targets {
  return Object.fromEntries(Object.entries(targets).map(([id, statistics]) => [id, change(statistics)]));
}

/** One region's targets, under the names that they have among all. */
function filed(targets: Targets, region: string): Targets {
  return mapStages(
    targets,
    (statistics) => Object.fromEntries(Object.entries(statistics).map(([name, own]) => [name + IN + region, own])),
  );
}

/** The way back from `filed`. A stage that has nothing there is left out. */
function unfiled(targets: Targets, region: string): Targets {
  const ending = IN + region;
  const own = mapStages(targets, (statistics) => {
    const names = Object.keys(statistics).filter((name) => name.endsWith(ending));
    return Object.fromEntries(names.map((name) => [name.slice(0, -ending.length), statistics[name]]));
  });
  return Object.fromEntries(Object.entries(own).filter(([_, statistics]) => Object.keys(statistics).length));
}

/** Adds some targets to others. */
export function addTargets(all: Record<string, Statistics>, targets: Targets): void {
  for (const [id, statistics] of Object.entries(targets)) all[id] = Object.assign(all[id] ?? {}, statistics);
}

/** Whether a stage only moves maps that others made, so that all regions can share the transforms that made them. */
function onlyMoves({ plugin, options }: Use<Stage>): boolean {
  const reads = partsOf(plugin.reads, options);
  const makesParts = plugin.apply || partsOf(plugin.writes, options).some((part) => !reads.includes(part));
  const bridgesParts = reads.includes("pixels") && reads.some((part) => !STANDING_PARTS.includes(part));
  return !makesParts && !bridgesParts && !partsOf(plugin.ends, options).length;
}

/** The regions that a guide gives a picture, at the picture's size. */
export interface Guide {
  readonly regions: readonly Float32Array[];
  readonly on: "reference" | "canvas";
}

/** The regions of one picture. */
export class Pooling {
  readonly #regions: readonly Region[];
  readonly #fovea: readonly Region[];
  readonly #pooled: ReadonlySet<string>;
  readonly #targets = new WeakMap<Targets, Map<Region, Targets>>();

  /** Under a guide, a region's window differs between the reference and the canvas. */
  private constructor(
    workspace: Workspace,
    private readonly picture: Domain,
    plan: Plan,
    shapes: { readonly regions: readonly RegionShape[]; readonly fovea?: RegionShape },
    private readonly guided?: Guide["on"],
  ) {
    // A reference has statistics for all that it shows, since the canvas may show much more of it.
    const leastArea = guided === "reference" ? LEAST_TRACE : LEAST_AREA;
    const regionsOf = (some: readonly RegionShape[]): Region[] =>
      some.map((shape) => new Region(workspace, picture, shape)).filter(({ area }) => area >= leastArea);
    this.#regions = regionsOf(shapes.regions);
    this.#fovea = regionsOf(shapes.fovea ? [shapes.fovea] : []);
    const scaled = plan.stages.filter(({ plugin }) => !plugin.fullSize);
    const measuring = scaled.filter(({ plugin }) => plugin.measure);
    const chosen = measuring.filter(({ id }) => plan.pooling?.stages?.includes(id) ?? true);
    const sharesTransforms = chosen.length < measuring.length || chosen.every(onlyMoves);
    this.#pooled = new Set((sharesTransforms ? chosen : scaled).map(({ id }) => id));
  }

  /** The pooling of a picture: by its guide, or else by the plan's windows, if it has any. */
  static of(workspace: Workspace, picture: Domain, plan: Plan, guide?: Guide): Pooling | undefined {
    if (guide) {
      const regions = guideShapes(guide.regions, picture.grid, workspace.scales, guide.on);
      return new Pooling(workspace, picture, plan, { regions }, guide.on);
    }
    return plan.pooling && new Pooling(workspace, picture, plan, windowsOf(plan.pooling, picture.grid));
  }

  /** The regions that a stage runs in, one by one. Undefined if it runs once, on the whole picture. */
  regionsOf(use: Use<Stage>): readonly Region[] | undefined {
    if (use === FOVEA) return this.#fovea;
    return this.#pooled.has(use.id) ? this.#regions : undefined;
  }

  /** Some stages, and then the fovea's if there is one. */
  withFovea(stages: readonly Use<Stage>[]): readonly Use<Stage>[] {
    return this.#fovea.length ? [...stages, FOVEA] : stages;
  }

  /** What was measured in a region, as it lies among the targets. */
  file(measured: Targets, region: Region): Targets {
    return filed(this.guided ? resizeTargets(measured, region.size, this.picture.grid) : measured, region.name);
  }

  /** A region's own targets. */
  targetsIn(targets: Targets, region: Region): Targets {
    const known = this.#targets.get(targets) ?? new Map<Region, Targets>();
    this.#targets.set(targets, known);
    if (!known.has(region)) {
      const own = unfiled(targets, region.name);
      known.set(region, this.guided ? resizeTargets(own, this.picture.grid, region.size) : own);
    }
    return known.get(region)!;
  }
}

/** What was measured on one of several references that have guides. */
export interface GuidedTargets {
  readonly targets: Targets;
  readonly share: number;
  readonly regions: readonly Float32Array[];
}

/** `mixTargets`, for each region among the references that have it. Pooling counts each by how much of it it has. */
export function mixRegions(kernels: Kernels, all: readonly GuidedTargets[], how: Mixing): Targets {
  const mixed: Record<string, Statistics> = {};
  const named = all[0].regions.flatMap((_, index) => guideRegionNames(index).map((name) => ({ name, index })));
  named.forEach(({ name, index }) => {
    const having = all.map(({ targets, share, regions }) => ({
      targets: unfiled(targets, name),
      amount: how === "pool" ? share * total(regions[index]) / regions[index].length : share,
    })).filter(({ targets }) => Object.keys(targets).length);
    if (!having.length) return;
    const sum = having.reduce((sum, { amount }) => sum + amount, 0);
    const shares = having.map(({ amount }) => amount / sum);
    addTargets(mixed, filed(mixTargets(kernels, having.map(({ targets }) => targets), shares, how), name));
  });
  return mixed;
}

/** Targets that were measured at full size, with the reference's regions on their samples. */
export function withRegions(targets: Targets, regions?: readonly Float32Array[]): Targets {
  if (!regions) return targets;
  const marked = (sample: Sample): Sample =>
    sample.width * sample.height === regions[0].length ? { ...sample, regions } : sample;
  return mapTargets(
    targets,
    (statistic) => statistic.samples ? { ...statistic, samples: statistic.samples.map(marked) } : statistic,
  );
}

/** Refuses what a plan with windows cannot do. Each window's statistics hold for one place in a picture of one size. */
export function checkWindows({ pooling, source, stages }: Plan, sizes: readonly Size[], isGuided = false): void {
  if (!pooling) return;
  const fault = `${source} pools its statistics in windows`;
  const unweighted = stages.find(({ id, plugin }) => plugin.masks === false && (pooling.stages?.includes(id) ?? true));
  if (unweighted) {
    throw new InputError(`${fault}, which the stage "${unweighted.id}" cannot honour. Leave it out of pooling.stages.`);
  }
  if (isGuided) throw new InputError(`${fault}, so it takes no guide. Drop the guide, or use another pipeline.`);
  const [first] = sizes;
  const other = sizes.find(({ width, height }) => width !== first.width || height !== first.height);
  if (!other) return;
  throw new InputError([
    `${fault}, so all pictures have the first reference's size, ${first.width}×${first.height}, and not `,
    `${other.width}×${other.height}. To work at another scale, give `,
    { option: "referenceSize" },
    ".",
  ]);
}
