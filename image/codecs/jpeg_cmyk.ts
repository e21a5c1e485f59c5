import jpeg from "npm:jpeg-js@0.4.4";
import { messageOf } from "../../errors.ts";
import { damaged, MAX_PIXELS } from "./faults.ts";

/** A CMYK or YCCK JPEG, which the build of MozJPEG cannot read, as RGBA: R = (1 − C)(1 − K), and so on. */
export function decodeCmyk(stream: Uint8Array): Uint8Array {
  try {
    const limits = { maxResolutionInMP: MAX_PIXELS / 1e6, maxMemoryUsageInMB: 2048 };
    return jpeg.decode(stream, { useTArray: true, tolerantDecoding: false, ...limits }).data;
  } catch (thrown) {
    throw damaged("CMYK JPEG", messageOf(thrown));
  }
}
