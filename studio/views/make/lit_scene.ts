/** The 3D scene of the lit view. */
// @ts-types="npm:@types/three@0.188.0"
import * as three from "npm:three@0.188.0";
import type { Size } from "../../../core.ts";
import type { Point } from "../../model/strokes.ts";
import type { Picture } from "../../model/work.ts";
import { bitmapOf } from "../common/blob_image.tsx";

/** Each shape, and how often a square texture repeats across and down it. */
const SHAPES = {
  plane: { geometry: () => new three.PlaneGeometry(2, 2), repeats: [1, 1] },
  cylinder: { geometry: () => new three.CylinderGeometry(0.75, 0.75, 1.6, 96, 1, true), repeats: [3, 1] },
  sphere: { geometry: () => new three.SphereGeometry(1, 96, 48), repeats: [4, 2] },
} as const;

/** The name of a shape. */
export type Shape = keyof typeof SHAPES;

/** The endings of the maps that each part of the surface is taken from. A packed map has them in three.js's channels. */
const ENDINGS = {
  roughnessMap: /rough(?!.?ao)|_(arm|orm|r)(_|$)/i,
  metalnessMap: /metal(?!.*smooth)|_(arm|orm|mt?)(_|$)/i,
  aoMap: /occlusion|ao(_|$)|_(arm|orm)(_|$)/i,
  bumpMap: /height|disp|bump|_(h|dp)(_|$)/i,
} as const;

/** Normals whose green points down. */
const DIRECTX = /dx|direct/i;

/** A texture with fewer pixels than this along it is repeated, in place of being blurred. */
const LEAST_SHOWN = 256;

/** The roughness of a surface that has no map of it. */
const USUAL_ROUGHNESS = 0.65;

async function textureOf({ shown }: Picture, isColour: boolean): Promise<three.Texture> {
  const texture = new three.Texture(await bitmapOf(shown, { imageOrientation: "flipY", premultiplyAlpha: "none" }));
  texture.colorSpace = isColour ? three.SRGBColorSpace : three.NoColorSpace;
  texture.wrapS = three.RepeatWrapping;
  texture.wrapT = three.RepeatWrapping;
  texture.anisotropy = 8;
  texture.needsUpdate = true;
  return texture;
}

async function surfaceOf([colour, ...maps]: readonly Picture[]): Promise<three.MeshStandardMaterial> {
  const surface = new three.MeshStandardMaterial({ map: await textureOf(colour, true), alphaTest: 0.5, bumpScale: 2 });
  for (const [slot, pattern] of Object.entries(ENDINGS)) {
    const picture = maps.find(({ ending }) => pattern.test(ending));
    if (picture) surface[slot as keyof typeof ENDINGS] = await textureOf(picture, false);
  }
  // three.js takes normals before heights.
  const normals = maps.find(({ holdsNormals }) => holdsNormals);
  if (normals) surface.normalMap = await textureOf(normals, false);
  if (normals && DIRECTX.test(normals.ending)) surface.normalScale.y = -1;
  surface.bumpMap ??= surface.map;
  surface.roughness = surface.roughnessMap ? 1 : USUAL_ROUGHNESS;
  surface.metalness = surface.metalnessMap ? 1 : 0;
  return surface;
}

function texturesOf(surface: three.Material): three.Texture[] {
  return Object.values(surface).filter((value) => value instanceof three.Texture);
}

function release(surface: three.Material): void {
  texturesOf(surface).forEach((texture) => texture.dispose());
  surface.dispose();
}

/** One shape under one lamp. It draws only when it is asked to. */
export class LitScene {
  readonly #renderer: three.WebGLRenderer;
  readonly #camera = new three.PerspectiveCamera(30);
  readonly #lamp = new three.DirectionalLight("white", 3.2);
  readonly #mesh = new three.Mesh<three.BufferGeometry, three.Material>();
  readonly #scene = new three.Scene().add(this.#mesh, this.#lamp, new three.AmbientLight("white", 0.45));
  #shape?: Shape;
  #pictures: readonly Picture[] = [];

  /** Throws where there is no WebGL. */
  constructor(canvas: HTMLCanvasElement) {
    this.#renderer = new three.WebGLRenderer({ canvas, alpha: true, antialias: true });
    this.#renderer.setPixelRatio(devicePixelRatio);
  }

  /** Puts a material on the shape. */
  async dress(pictures: readonly Picture[]): Promise<void> {
    this.#pictures = pictures;
    const surface = await surfaceOf(pictures);
    if (pictures !== this.#pictures) return;
    release(this.#mesh.material);
    this.#mesh.material = surface;
  }

  #reshape(shape: Shape): void {
    const { geometry, repeats: [across, down] } = SHAPES[shape];
    if (shape !== this.#shape) {
      this.#mesh.geometry.dispose();
      this.#mesh.geometry = geometry();
      this.#shape = shape;
    }
    const [{ width, height }] = this.#pictures;
    const longest = Math.max(width, height);
    const isFlat = shape === "plane";
    this.#mesh.scale.set(isFlat ? width / longest : 1, isFlat ? height / longest : 1, 1);
    const copies = Math.ceil(LEAST_SHOWN / longest);
    for (const texture of texturesOf(this.#mesh.material)) {
      texture.repeat.set(copies * across, copies * (isFlat ? down : down * width / height));
    }
  }

  /** Draws, with the lamp over a place of the pane: straight ahead in the middle, and grazing at the edge. */
  draw({ width, height }: Size, shape: Shape, { x, y }: Point): void {
    if (!width || !height) return;
    this.#reshape(shape);
    this.#lamp.position.set(x, -y, Math.max(0.1, Math.sqrt(Math.max(0, 1 - x * x - y * y))));
    this.#camera.aspect = width / height;
    this.#camera.position.z = 4.2 / Math.min(1, this.#camera.aspect);
    this.#camera.updateProjectionMatrix();
    this.#renderer.setSize(width, height, false);
    this.#renderer.render(this.#scene, this.#camera);
  }

  dispose(): void {
    release(this.#mesh.material);
    this.#mesh.geometry.dispose();
    this.#renderer.dispose();
    this.#renderer.forceContextLoss();
  }
}
