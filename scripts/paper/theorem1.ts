/** Theorem 1 in one dimension: which wavelet tells a Dirac, or a step, from its negative. */
import { type Content, Markup, markup } from "../../report/markup.ts";
import { gaborOptions, gaborWavelets } from "../../filters/gabor.ts";
import { z } from "../../engine/zod.ts";
import { note, table } from "../../report/page/parts.ts";
import { linePlot } from "../../report/plot.ts";

/** The wavelets are dilated this much, so that their samples are dense, and t runs over ±HALF. */
const DILATION = 16;
const HALF = 96;
const TIMES = Array.from({ length: 2 * HALF + 1 }, (_, i) => i - HALF);
const FREQUENCIES = TIMES.map((k) => 2 * Math.PI * k / TIMES.length);
const PARITIES = ["even", "odd"] as const;
const SIGNALS = ["Dirac", "step"] as const;

type Parity = typeof PARITIES[number];
type Matrix = readonly (readonly number[])[];

/** One signal y under one wavelet ψ. */
export interface Case {
  readonly signal: typeof SIGNALS[number];
  readonly parity: Parity;
  /** y ∗ ψ. */
  readonly response: readonly number[];
  /** C(γ, γ′) of y and of −y, with γ = +1 first. */
  readonly matrices: readonly [Matrix, Matrix];
  /** ‖C_y − C_−y‖ / ‖C_y‖. */
  readonly gap: number;
}

/** The spectrum of a shipped wavelet along its direction: real if it is even, and imaginary if it is odd. */
function spectrumOf(parity: Parity): (omega: number) => number {
  const [{ re, im }] = gaborWavelets(parity, z.object(gaborOptions).parse({}));
  return (omega) => (re ?? im)!(DILATION * omega, 0);
}

/** The wavelet in time, by the inverse DFT, with a peak of 1. */
function waveletOf(parity: Parity): number[] {
  const spectrum = FREQUENCIES.map(spectrumOf(parity));
  const wave = (angle: number): number => parity === "even" ? Math.cos(angle) : -Math.sin(angle);
  const values = TIMES.map((t) => FREQUENCIES.reduce((sum, omega, k) => sum + spectrum[k] * wave(omega * t), 0));
  return values.map((value) => value / Math.max(...values));
}

/** The step is ½ at its jump, so that sampling keeps its symmetry. */
function signalOf(signal: Case["signal"]): (t: number) => number {
  return (t) => signal === "Dirac" ? Number(t === 0) : (1 + Math.sign(t)) / 2;
}

function correlations(response: readonly number[]): Matrix {
  const product = (a: number, b: number): number =>
    response.reduce((sum, value) => sum + Math.max(0, a * value) * Math.max(0, b * value), 0);
  return [1, -1].map((a) => [1, -1].map((b) => product(a, b)));
}

function difference(a: Matrix, b: Matrix): Matrix {
  return a.map((row, i) => row.map((value, j) => value - b[i][j]));
}

/** Each signal under each wavelet. */
export function theorem1(): Case[] {
  return SIGNALS.flatMap((signal) =>
    PARITIES.map((parity) => {
      const y = signalOf(signal);
      const wavelet = waveletOf(parity);
      const response = TIMES.map((u) => TIMES.reduce((sum, t, i) => sum + y(u - t) * wavelet[i], 0));
      const own = correlations(response);
      const negated = correlations(response.map((value) => -value));
      const gap = Math.hypot(...difference(own, negated).flat()) / Math.hypot(...own.flat());
      return { signal, parity, response, matrices: [own, negated], gap };
    })
  );
}

function plotWithNegative(title: string, values: readonly number[]): Markup {
  const series = [1, -1].map((sign) => ({
    name: sign > 0 ? "y" : "−y",
    points: TIMES.map((t, i) => [t, sign * values[i]] as const),
  }));
  return new Markup(linePlot({ title, xLabel: "t", series }));
}

function matrixTable(name: string, matrix: Matrix): Markup {
  // Adding zero turns −0 into 0.
  const shown = (value: number): string => (Math.round(100 * value) / 100 + 0).toFixed(2);
  return table([name, "γ′ = +1", "γ′ = −1"], matrix.map((row, i) => [i ? "γ = −1" : "γ = +1", ...row.map(shown)]));
}

/** The appendix's figures: the two wavelets, then each signal with its responses and their matrices. */
export function theorem1Figures(cases: readonly Case[]): Content {
  const plot = (title: string, xLabel: string, pointsOf: (parity: Parity) => [number, number][]): Markup =>
    new Markup(linePlot({ title, xLabel, series: PARITIES.map((name) => ({ name, points: pointsOf(name) })) }));
  const wavelets = [
    plot("The wavelets", "t", (parity) => waveletOf(parity).map((value, i) => [TIMES[i], value])),
    plot(
      "Their spectra: even's real part, odd's imaginary part",
      "ω",
      (parity) => TIMES.map((k) => [k / 256, spectrumOf(parity)(k / 256)]),
    ),
  ];
  const signals = SIGNALS.map((signal) => {
    const own = cases.filter((each) => each.signal === signal);
    const responses = own.map(({ parity, response }) => plotWithNegative(`${signal} ∗ ${parity} wavelet`, response));
    const matrices = own.map(({ parity, matrices: [plus, minus], gap }) => [
      note(`With the ${parity} wavelet, the matrices differ by ${gap.toPrecision(2)} of their norm.`),
      markup`<div class="matrices">${matrixTable("C of y", plus)}${matrixTable("C of −y", minus)}
${matrixTable("Difference", difference(plus, minus))}</div>`,
    ]);
    return markup`<h3>The ${signal} and its negative</h3>
<div class="plots">${plotWithNegative(signal, TIMES.map(signalOf(signal)))}${responses}</div>${matrices}`;
  });
  return [markup`<div class="plots">${wavelets}</div>`, signals];
}
