// What each kind of task runs.
import { eigen, nearestMap } from "./algebra";
import { adjoint, finish, forward, spectrum } from "./convolve";
import { gramPart, gramTotal, groupAt, mix } from "./gram";
import { addFolded, addPadTranspose, addToBlocks, blockMeans, pad, shift } from "./layout";
import { convolveTile, pairwise } from "./network";
import { searchAt, searchBand } from "./patch_search";
import { voteAt, voteBand } from "./patch_vote";
import { applyCubic, clear, combine, extremes, fillNoise, powerSums } from "./pointwise";
import { addCurve, drawCurve, histogram, readQuantiles } from "./quantiles";
import { restoreKnown } from "./rim";
import { spreadScales, sumScales } from "./scales";
import { word } from "./simd";
import { power, toRows, toStrips } from "./strips";
import { packingAt, packTexels } from "./texels";
import { solveExactly, solveToFirstOrder, transportAt } from "./transport";
import { addWindow, cutWindow, windowAt } from "./window";
import { Task } from "../protocol";

/** Runs the task at an address. */
export function run(task: usize, scratch: usize): void {
  const a = word(task, 1), b = word(task, 2), c = word(task, 3), d = word(task, 4), e = word(task, 5);
  const f = word(task, 6), g = word(task, 7), h = word(task, 8), gain = load<f32>(task, 36);
  switch (<i32> word(task, 0)) {
    case Task.ToStrips:
      toStrips(a, b, c, d);
      break;
    case Task.ToRows:
      toRows(a, b, c, d, e);
      break;
    case Task.Power:
      power(a, b, c, d, e);
      break;
    case Task.Spectrum:
      spectrum(a, b, c, d, e, f, g, scratch);
      break;
    case Task.Forward:
      forward(a, b, c, d, e, f, scratch);
      break;
    case Task.Adjoint:
      adjoint(a, b, c, d, e, scratch);
      break;
    case Task.Finish:
      finish(a, b, c, d, e, f, g, scratch);
      break;
    case Task.GramPart:
      gramPart(groupAt(a), b, c, d, scratch);
      break;
    case Task.GramTotal:
      gramTotal(a, b, c, d, e, f, g);
      break;
    case Task.Mix:
      mix(groupAt(a), b, c, d, e, gain, f != 0, scratch);
      break;
    case Task.SumScales:
      sumScales(a, b, c, d, e, f, g, h != 0, scratch);
      break;
    case Task.SpreadScales:
      spreadScales(a, b, c, d, e, f, g, h, gain, scratch);
      break;
    case Task.FirstOrder:
      solveToFirstOrder(transportAt(a), b, c, d, e, scratch);
      break;
    case Task.Exact:
      solveExactly(transportAt(a), scratch);
      break;
    case Task.Eigen:
      eigen(a, <i32> b, c, d, scratch);
      break;
    case Task.NearestMap:
      nearestMap(a, b, <i32> c, scratch);
      break;
    case Task.PowerSums:
      powerSums(a, b, c, e, f != 0, d);
      break;
    case Task.Extremes:
      extremes(a, b, c, d);
      break;
    case Task.Cubic:
      applyCubic(a, c, e);
      break;
    case Task.Combine:
      combine(a, b, c, d, e);
      break;
    case Task.Noise:
      fillNoise(a, b, <i32> c, <i32> d);
      break;
    case Task.Histogram:
      histogram(a, b, c, d, e);
      break;
    case Task.Quantiles:
      readQuantiles(a, b, c, <i32> d, e);
      break;
    case Task.Curve:
      drawCurve(a, b, c, d, e);
      break;
    case Task.AddCurve:
      addCurve(a, c, d, e);
      break;
    case Task.CutWindow:
      cutWindow(windowAt(a), b, c);
      break;
    case Task.AddWindow:
      addWindow(windowAt(a), b, c, d, e, gain);
      break;
    case Task.Clear:
      clear(a, b);
      break;
    case Task.Shift:
      shift(a, b, c, d, e, scratch);
      break;
    case Task.BlockMeans:
      blockMeans(a, b, d, e, f);
      break;
    case Task.AddToBlocks:
      addToBlocks(a, b, c, d, e);
      break;
    case Task.AddPadTranspose:
      addPadTranspose(a, b, c, d, e, f);
      break;
    case Task.Pairwise:
      pairwise(a, b, c, d, e, f != 0);
      break;
    case Task.Convolve:
      convolveTile(a, b, c, d, e, f, g, scratch);
      break;
    case Task.Pad:
      pad(a, b, c, d, e, f);
      break;
    case Task.AddFolded:
      addFolded(a, b, c, d, e, f);
      break;
    case Task.RestoreKnown:
      restoreKnown(a, b, c, d, e, f, g, scratch);
      break;
    case Task.PackTexels:
      packTexels(packingAt(a), b, c, scratch);
      break;
    case Task.SearchPatches:
      searchBand(searchAt(a), b, c, d);
      break;
    case Task.VotePatches:
      voteBand(voteAt(a), b, c, d != 0, gain, scratch);
      break;
    default:
      unreachable();
  }
}
