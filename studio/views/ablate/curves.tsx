/** @jsxRuntime automatic */
/** @jsxImportSource npm:preact@11.3.0 */
import uPlot from "npm:uplot@1.6.32";
import type { Size } from "../../../core.ts";
import type { Made } from "../../model/work.ts";
import { useLayoutEffect, useRef, useSignal, type VNode } from "../../preact.ts";
import { useSize } from "../common/use_size.ts";

const COLOURS = ["#e9b061", "#7db8f5", "#8fd694", "#f08fb5", "#c0a2f5", "#6fd6d0", "#d8d8d8", "#f58d73"];

const AXIS: uPlot.Axis = {
  stroke: "#a3a9b2",
  font: "11px system-ui, sans-serif",
  grid: { stroke: "#2a2d32", width: 1 },
  ticks: { show: false },
};

/** The dashes of pipelines A and B. */
const DASHES = [[], [6, 4]];

/** Losses this small are rounding, and would flatten the others. */
const LEAST_LOSS = 1e-5;

function stagesOf(trials: readonly Made[]): string[] {
  return [...new Set(trials.flatMap(({ history }) => history.flatMap(({ loss }) => Object.keys(loss))))];
}

function colourOf(index: number): string {
  return COLOURS[index % COLOURS.length];
}

function plot(parent: HTMLElement, { width, height }: Size, trials: readonly Made[], only: string | undefined): uPlot {
  const iterations = [...new Set(trials.flatMap(({ history }) => history.map(({ iteration }) => iteration)))]
    .sort((a, b) => a - b);
  const curves = trials.flatMap(({ history }, side) => {
    const losses = new Map(history.map(({ iteration, loss }) => [iteration, loss]));
    return stagesOf(trials).map((id, index) => ({
      series: {
        show: !only || id === only,
        stroke: colourOf(index),
        dash: DASHES[side],
        width: 1.5,
        spanGaps: true,
        points: { show: false },
      },
      values: iterations.map((at) => losses.get(at)?.[id]).map((loss) =>
        loss === undefined ? null : Math.max(loss, LEAST_LOSS)
      ),
    }));
  });
  const isDecade = (value: number): boolean => Math.abs(Math.log10(value) - Math.round(Math.log10(value))) < 1e-6;
  const options: uPlot.Options = {
    width,
    height,
    legend: { show: false },
    cursor: { show: false },
    scales: { x: { time: false }, y: { distr: 3 } },
    axes: [
      { ...AXIS, size: 24 },
      {
        ...AXIS,
        size: 56,
        filter: (_, values) => values.map((value) => isDecade(value) ? value : null),
        values: (_, values) => values.map((value) => value ? `${Number(value.toPrecision(1))}` : ""),
        grid: { ...AXIS.grid, filter: (_, values) => values.map((value) => isDecade(value) ? value : null) },
      },
    ],
    series: [{}, ...curves.map(({ series }) => series)],
  };
  return new uPlot(options, [iterations, ...curves.map(({ values }) => values)], parent);
}

/** Each stage's loss through the runs of A and B. */
export function Curves({ trials }: { trials: readonly Made[] }): VNode {
  const parent = useRef<HTMLDivElement | null>(null);
  const { width, height } = useSize(parent);
  const stages = stagesOf(trials);
  const chosen = useSignal<string | undefined>(undefined);
  const only = stages.find((id) => id === chosen.value);
  useLayoutEffect(() => {
    if (!width || !stages.length) return;
    const chart = plot(parent.current!, { width, height }, trials, only);
    return () => chart.destroy();
  }, [trials.map(({ id }) => id).join(), width, height, only]);
  return (
    <figure class="curves">
      <figcaption>
        <b>Loss by iteration</b> A is solid, B dashed
      </figcaption>
      <div ref={parent} class="plot" role="img" aria-label="Loss curves" />
      <div class="legend">
        {stages.map((id, index) => (
          <button
            key={id}
            type="button"
            title={`Show only ${id}`}
            aria-label={`Show only ${id}`}
            aria-pressed={id === only}
            style={{ "--curve": colourOf(index) }}
            onClick={() => chosen.value = id === only ? undefined : id}
          >
            {id}
          </button>
        ))}
      </div>
    </figure>
  );
}
