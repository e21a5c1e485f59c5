/** The VGG-19 network of Simonyan and Zisserman, as Gatys et al. use it: with means in place of its maxima. */
import { type Convolution, type FeatureMap, InputError, type Network, type Operations } from "../engine/plugin_api.ts";

/** The convolutions of each block. A pooling ends every block. */
const BLOCKS = [2, 2, 4, 4, 4];

/** The mean and the deviation of ImageNet's red, green and blue, which torchvision's networks expect to be taken out. */
const IMAGENET = [[0.485, 0.229], [0.456, 0.224], [0.406, 0.225]];

/** Where to get weights. */
export const VGG_SOURCE = "such as model.safetensors from https://huggingface.co/timm/vgg19.tv_in1k";

/** A rectified convolution, or a pooling. */
interface Place {
  readonly name: string;
  /** How often the picture has been pooled, here too. */
  readonly poolings: number;
  /** What torchvision calls a convolution. */
  readonly key?: string;
}

/** A layer that a file has the weights for. */
export interface Layer extends Place {
  readonly convolution?: Convolution;
}

function listPlaces(): Place[] {
  const places: Place[] = [];
  // Torchvision numbers the convolutions, their rectifiers and the poolings alike.
  let index = 0;
  BLOCKS.forEach((convolutions, block) => {
    for (let i = 1; i <= convolutions; i++) {
      places.push({ name: `relu${block + 1}_${i}`, poolings: block, key: `features.${index}` });
      index += 2;
    }
    places.push({ name: `pool${block + 1}`, poolings: block + 1 });
    index += 1;
  });
  return places;
}

const PLACES = listPlaces();

/** "relu1_1", "relu1_2", "pool1", and so on. */
export const LAYER_NAMES: readonly string[] = PLACES.map(({ name }) => name);

function notVgg(fault: string): InputError {
  return new InputError(`it is not VGG-19: ${fault}. Give weights under torchvision's names, ${VGG_SOURCE}`);
}

/** The layers from the first on, as far as a network has their weights. */
export function layersOf(network: Network): Layer[] {
  const stranger = [...network.keys()].find((name) => !PLACES.some(({ key }) => name.startsWith(`${key}.`)));
  if (stranger) throw notVgg(`it has "${stranger}"`);
  const layers: Layer[] = [];
  let inputs = IMAGENET.length;
  for (const place of PLACES) {
    if (!place.key) {
      layers.push(place);
      continue;
    }
    const weights = network.get(`${place.key}.weight`);
    if (!weights) break;
    const [outputs] = weights.shape;
    if (!outputs || `${weights.shape}` !== `${[outputs, inputs, 3, 3]}`) {
      throw notVgg(`"${place.key}.weight" has the shape [${weights.shape}]`);
    }
    const biases = network.get(`${place.key}.bias`)?.values;
    if (biases?.length !== outputs) throw notVgg(`it lacks a "${place.key}.bias" of ${outputs} values`);
    layers.push({ ...place, convolution: { size: 3, weights: weights.values, biases } });
    inputs = outputs;
  }
  if (!layers.length) throw notVgg(`it lacks "${PLACES[0].key}.weight"`);
  return layers;
}

/** Red, green and blue as the network expects them. Grey stands for all three. */
function inputsOf(pixels: readonly FeatureMap[], ops: Operations): FeatureMap[] {
  const count = pixels.length;
  if (count > IMAGENET.length) {
    throw new InputError(`VGG-19 sees 3 channels, and this picture has ${count}. Leave out its alpha and its maps`);
  }
  const weights = new Float32Array(IMAGENET.length * count);
  for (const [colour, [_, deviation]] of IMAGENET.entries()) weights[colour * count + colour % count] = 1 / deviation;
  const biases = Float32Array.from(IMAGENET, ([mean, deviation]) => -mean / deviation);
  return ops.convolve(pixels, { size: 1, weights, biases });
}

/** The maps of each of some layers, which begin with the first, by name. */
export function featuresOf(
  layers: readonly Layer[],
  pixels: readonly FeatureMap[],
  ops: Operations,
): Map<string, FeatureMap[]> {
  const features = new Map<string, FeatureMap[]>();
  let maps = inputsOf(pixels, ops);
  for (const { name, convolution } of layers) {
    maps = convolution ? ops.rectify(ops.convolve(maps, convolution)) : ops.pool(maps);
    features.set(name, maps);
  }
  return features;
}
