/** A kernel that has no shader runs on the host, with copies of its planes. That costs a read-back. */
import { type Kernels, type Plane, planeOf } from "../kernels.ts";
import { DevicePlane } from "./handles.ts";
import type { Transfers } from "./transfers.ts";

/** Lists and plain objects, with each of the device's planes in them replaced. What holds none stays itself. */
function withPlanes(value: unknown, replace: (plane: DevicePlane) => Plane): unknown {
  if (value instanceof DevicePlane) return replace(value);
  const isList = Array.isArray(value);
  if (!isList && value?.constructor !== Object) return value;
  const entries = Object.entries(value as object).map(([key, item]) => [key, withPlanes(item, replace), item]);
  if (entries.every(([, replaced, item]) => replaced === item)) return value;
  return isList ? entries.map(([, replaced]) => replaced) : Object.fromEntries(entries);
}

/** Every call of the host's, for planes of the device. The copies last for the host's scope. */
export function throughHost(queue: Transfers, host: Kernels): Kernels {
  const onHost = (call: (...given: unknown[]) => unknown) => (...given: unknown[]): unknown => {
    const planes = new Set<DevicePlane>();
    withPlanes(given, (plane) => {
      planes.add(plane);
      return plane;
    });
    const requests = [...planes].map((plane) => ({ plane, wait: queue.request(plane.block) }));
    const copies = new Map(requests.map(({ plane, wait }) => [plane, planeOf(host, plane, wait())]));
    const result = call(...withPlanes(given, (plane) => copies.get(plane)!) as unknown[]);
    copies.forEach((copy, plane) => plane.write(copy.read()));
    return result;
  };
  const calls = Object.entries(host).filter(([_, member]) => typeof member === "function");
  return { ...host, ...Object.fromEntries(calls.map(([name, call]) => [name, onHost(call)])) };
}
