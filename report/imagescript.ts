/**
 * What the figures take from imagescript. Its main entry needs native code and reads the environment, so its picture
 * class is imported alone, and its WebAssembly is started here.
 */
import framebufferModule from "npm:imagescript@1.3.1/v2/framebuffer.mjs";
import type { Image, Size } from "../image/image.ts";
import { flatten } from "./flatten.ts";

/** An RGBA picture of bytes: the part of imagescript's class that is used here. */
export interface Framebuffer extends Size {
  readonly u8: Uint8Array;
  fill(rgba: readonly number[]): Framebuffer;
  /** Draws another over it, by that one's alpha. */
  overlay(other: Framebuffer, left: number, top: number): Framebuffer;
}

export const Framebuffer = framebufferModule as unknown as new (
  width: number,
  height: number,
  rgba?: Uint8Array,
) => Framebuffer;

/** A picture as a screen shows it: opaque, with eight bits a sample. */
export function framebufferOf(image: Image): Framebuffer {
  const rgba = new Uint8Array(4 * image.width * image.height).fill(255);
  for (const [channel, plane] of flatten(image).entries()) {
    for (let at = 0; at < plane.length; at++) rgba[4 * at + channel] = Math.round(255 * plane[at]);
  }
  return new Framebuffer(image.width, image.height, rgba);
}

/** The red, green and blue of an opaque framebuffer. */
export function imageOf({ width, height, u8 }: Framebuffer): Image {
  const planes = [0, 1, 2].map((channel) =>
    new Float32Array(width * height).map((_, at) => u8[4 * at + channel] / 255)
  );
  return { width, height, planes };
}

/** What each of imagescript's WebAssembly modules exports, to pass bytes. */
export interface Exports {
  readonly memory: WebAssembly.Memory;
  walloc(length: number): number;
  /** The length of the bytes that the last call gave. */
  wlen(): number;
}

/** Copies bytes into a module, which then owns them. Gives their address and their length. */
export function putBytes(wasm: Exports, bytes: Uint8Array): [address: number, length: number] {
  const address = wasm.walloc(bytes.length);
  new Uint8Array(wasm.memory.buffer, address, bytes.length).set(bytes);
  return [address, bytes.length];
}

/** A copy of the bytes that the last call gave. */
export function takeBytes(wasm: Exports, address: number): Uint8Array<ArrayBuffer> {
  return new Uint8Array(wasm.memory.buffer, address, wasm.wlen()).slice();
}
