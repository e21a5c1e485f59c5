/** A network's weights, from the bytes of a safetensors file to the stages that use them. */
import type { Registry } from "../engine/pipeline/registry.ts";
import type { Network, Stage } from "../engine/plugin.ts";
import { InputError, messageOf } from "../errors.ts";
import { allFinite } from "../kernels/arrays.ts";
import { unpackTensors } from "./safetensors.ts";

/** Torchvision's name for a network's convolutional part. The classifier after it is most of the file. */
const CONVOLUTIONAL = "features.";

/** The convolutional part of a network. `name` is what messages call the file. */
export function decodeNetwork(bytes: Uint8Array, name: string): Network {
  const refusal = (fault: string): InputError =>
    new InputError(`${name}: ${fault}. Give a network's weights as a safetensors file of 32-bit floats.`);
  const container = unpackTensors(bytes, (tensor) => tensor.startsWith(CONVOLUTIONAL));
  if (typeof container === "string") throw refusal(container);
  return new Map([...container.tensors].map(([tensor, { shape, values }]) => {
    const floats = values instanceof Float64Array ? Float32Array.from(values) : values;
    if (!(floats instanceof Float32Array) || !allFinite(floats)) throw refusal(`"${tensor}" is not all finite floats`);
    return [tensor, { shape, values: floats }];
  }));
}

/** A registry in which some stages have been given a network. */
export function withNetwork(registry: Registry, users: readonly Stage[], network: Network, name: string): Registry {
  const stages = new Map(registry.stages);
  for (const stage of users) {
    try {
      stages.set(stage.name, stage.withNetwork!(network));
    } catch (thrown) {
      throw new InputError(
        `${name}: "${stage.name}" cannot use this network: ${messageOf(thrown).replace(/\.?$/, ".")}`,
      );
    }
  }
  return { ...registry, stages };
}
