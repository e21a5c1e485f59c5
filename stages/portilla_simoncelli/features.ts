/** Nonlinear features of complex bands. A change to a feature goes back to its band by the chain rule. */
import type { FeatureMap, State } from "../../engine/plugin_api.ts";
import type { Pair } from "./maps.ts";

/** Maps that were computed from a pair. */
export interface Feature {
  readonly maps: readonly FeatureMap[];
  /** Adds to the pair what the changes to the maps amount to. */
  back(): void;
}

type Complex = readonly [re: Float32Array, im: Float32Array];

/** Keeps a phase defined where a band vanishes. */
const TINY = 1e-20;

/** A band-limited complex picture on another grid. It uses up its input. Going down is the adjoint of going up. */
function resample(state: State, values: Complex, from: FeatureMap, to: FeatureMap): Complex {
  if (from.width === to.width) return values;
  state.fft(...values, from);
  const width = Math.min(from.width, to.width);
  const height = Math.min(from.height, to.height);
  const [re, im] = values.map((spectrum) => {
    const moved = new Float32Array(to.width * to.height);
    const right = (width - 1) >> 1;
    const down = (height - 1) >> 1;
    for (let y = -down; y <= down; y++) {
      const source = (y + from.height) % from.height * from.width;
      const row = (y + to.height) % to.height * to.width;
      for (let x = 0; x <= right; x++) moved[row + x] = spectrum[source + x] / spectrum.length;
      for (let x = 1; x <= right; x++) moved[row + to.width - x] = spectrum[source + from.width - x] / spectrum.length;
    }
    return moved;
  });
  state.fft(re, im, to, true);
  return [re, im];
}

function readPair(state: State, [even, odd]: Pair, grid: FeatureMap): Complex {
  return resample(state, [even.read(), odd.read()], even, grid);
}

function addToPair(state: State, pair: Pair, change: Complex, grid: FeatureMap): void {
  resample(state, change, grid, pair[0]).forEach((part, i) => {
    const values = pair[i].read();
    for (let at = 0; at < values.length; at++) values[at] += part[at];
    pair[i].write(values);
  });
}

function mapOf(state: State, band: FeatureMap, grid: FeatureMap, values: Float32Array): FeatureMap {
  const map = state.createMap(band.label, grid);
  map.write(values);
  return map;
}

function moduli([re, im]: Complex): Float32Array {
  const radii = new Float32Array(re.length);
  for (let at = 0; at < re.length; at++) radii[at] = Math.sqrt(re[at] * re[at] + im[at] * im[at]) + TINY;
  return radii;
}

/** |z|, on the grid of another map. */
export function magnitude(state: State, pair: Pair, grid: FeatureMap = pair[0]): Feature {
  const [re, im] = readPair(state, pair, grid);
  const radii = moduli([re, im]);
  const map = mapOf(state, pair[0], grid, radii);
  const back = (): void => {
    const moved = map.read();
    for (let at = 0; at < re.length; at++) {
      const growth = Math.max(moved[at], 0) / radii[at] - 1;
      re[at] *= growth;
      im[at] *= growth;
    }
    addToPair(state, pair, [re, im], grid);
  };
  return { maps: [map], back };
}

/** The two parts of z² / |z|, on the grid of another map: a band whose phase turns as fast as the next finer one's. */
export function doubledPhase(state: State, pair: Pair, grid: FeatureMap): Feature {
  const [re, im] = readPair(state, pair, grid);
  const radii = moduli([re, im]);
  const doubled = [new Float32Array(re.length), new Float32Array(re.length)];
  const [doubledRe, doubledIm] = doubled;
  for (let at = 0; at < re.length; at++) {
    doubledRe[at] = (re[at] * re[at] - im[at] * im[at]) / radii[at];
    doubledIm[at] = 2 * re[at] * im[at] / radii[at];
  }
  const maps = doubled.map((values, i) => mapOf(state, pair[i], grid, values));
  const back = (): void => {
    const [movedRe, movedIm] = maps.map((map) => map.read());
    for (let at = 0; at < re.length; at++) {
      // With z = r·exp(iφ), a change (a + ib)·exp(2iφ) has the gradient (a + 2ib)·exp(iφ).
      const inverse = 1 / radii[at];
      const cos = re[at] * inverse;
      const sin = im[at] * inverse;
      const x = movedRe[at] - doubledRe[at];
      const y = movedIm[at] - doubledIm[at];
      const outward = (x * doubledRe[at] + y * doubledIm[at]) * inverse;
      const around = 2 * (y * doubledRe[at] - x * doubledIm[at]) * inverse;
      re[at] = outward * cos - around * sin;
      im[at] = outward * sin + around * cos;
    }
    addToPair(state, pair, [re, im], grid);
  };
  return { maps, back };
}
