import { gaussian, seededRandom } from "../image/random.ts";
import { packTensors, type Tensor } from "../library/safetensors.ts";

/** Torchvision's numbers for the convolutions of VGG-19, block by block. */
const BLOCKS = [[0, 2], [5, 7], [10, 12, 14, 16], [19, 21, 23, 25], [28, 30, 32, 34]];

/** A file of random weights for VGG-19's first blocks, each of some width. VGG-19's own are 64, 128, 256, 512 and 512. */
export function randomVgg(widths: readonly number[]): Uint8Array {
  const random = seededRandom(19);
  const draw = (shape: number[], deviation: number): Tensor => {
    const values = new Float32Array(shape.reduce((count, side) => count * side));
    return { shape, values: values.map(() => deviation * gaussian(random)) };
  };
  const tensors = new Map<string, Tensor>();
  let inputs = 3;
  widths.forEach((outputs, block) => {
    for (const index of BLOCKS[block]) {
      // This deviation keeps the maps' size from layer to layer.
      tensors.set(`features.${index}.weight`, draw([outputs, inputs, 3, 3], Math.sqrt(2 / (9 * inputs))));
      tensors.set(`features.${index}.bias`, draw([outputs], 0.1));
      inputs = outputs;
    }
  });
  return packTensors({ tensors, metadata: {} });
}
