import type { Size } from "../../../core.ts";
import { useLayoutEffect, useSignal } from "../../preact.ts";

/** An element's size on the page, as it changes. It is zero until the element is laid out. */
export function useSize(element: { readonly current: Element | null }): Size {
  const size = useSignal<Size>({ width: 0, height: 0 });
  useLayoutEffect(() => {
    const measure = (): void => {
      const { clientWidth: width, clientHeight: height } = element.current!;
      size.value = { width, height };
    };
    const observer = new ResizeObserver(measure);
    observer.observe(element.current!);
    measure();
    return () => observer.disconnect();
  }, []);
  return size.value;
}
