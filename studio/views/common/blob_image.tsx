/** @jsxRuntime automatic */
/** @jsxImportSource npm:preact@11.3.0 */
import { useEffect, useMemo, useSignal, type VNode } from "../../preact.ts";
import { complain } from "../../state/notices.ts";

/** A picture that is in memory, as an element. */
export function BlobImage({ blob }: { blob: Blob }): VNode {
  const url = useMemo(() => URL.createObjectURL(blob), [blob]);
  useEffect(() => () => URL.revokeObjectURL(url), [url]);
  return <img src={url} alt="" draggable={false} />;
}

/** A picture's samples as they are, with no profile applied. The browser decodes them off the page's thread. */
export function bitmapOf(blob: Blob, options?: ImageBitmapOptions): Promise<ImageBitmap> {
  return createImageBitmap(blob, { colorSpaceConversion: "none", ...options });
}

/** A picture that is in memory, ready for a canvas. It is missing until it is decoded. */
export function useBitmap(blob: Blob | undefined): ImageBitmap | undefined {
  const decoded = useSignal<{ blob: Blob; bitmap: ImageBitmap } | undefined>(undefined);
  useEffect(() => {
    if (!blob) return;
    let isWanted = true;
    bitmapOf(blob).then(
      (bitmap) => isWanted && (decoded.value = { blob, bitmap }),
      () => complain("The browser cannot show a picture this large. It can still be downloaded."),
    );
    return () => {
      isWanted = false;
    };
  }, [blob]);
  return decoded.value?.blob === blob ? decoded.value?.bitmap : undefined;
}
