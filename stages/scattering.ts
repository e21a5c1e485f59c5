import { defineForwardStage, type FeatureMap, groupMaps, type Label, type Stage } from "../engine/plugin_api.ts";

/** Bruna and Mallat's scattering moments: the means of |x ∗ ψ₁| and of ||x ∗ ψ₁| ∗ ψ₂|, for each coarser ψ₂. */
export const scattering: Stage = defineForwardStage({
  name: "scattering",
  description: "Matches the means of the wavelets' moduli, and of the moduli of their bands in turn.",

  forward(pixels, ops) {
    // An even wavelet and the odd one of its scale and angle are the two parts of a complex wavelet.
    function envelopes(maps: readonly FeatureMap[], principal: boolean): FeatureMap[] {
      const part = (family: string) => (parent: Label, wavelet: Omit<Label, "channel">): boolean =>
        wavelet.family === family && wavelet.scale! > (parent.scale ?? -1);
      const re = ops.filter(maps, { principal, wavelets: part("even") });
      const im = ops.filter(maps, { principal, wavelets: part("odd") });
      return ops.modulus(re, im);
    }
    const first = envelopes(pixels, true);
    const second = envelopes(first, false);
    // Each statistic counts alike, so groups keep the faint scales and channels from being drowned.
    return {
      ...ops.mean(groupMaps(first, "first", ["channel", "scale"])),
      ...ops.mean(groupMaps(second, "second", ["channel", "scale"])),
    };
  },
});
