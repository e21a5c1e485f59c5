/** @jsxRuntime automatic */
/** @jsxImportSource npm:preact@11.3.0 */
import { type Layer, strokesOf } from "../../model/strokes.ts";
import { mapLabel, sizeText } from "../../model/words.ts";
import { type Job, usedBox, type Work } from "../../model/work.ts";
import { useLayoutEffect, useRef, type VNode } from "../../preact.ts";
import { settings } from "../../state/session.ts";
import { BlobImage } from "./blob_image.tsx";
import { Section } from "./fields.tsx";
import { Samples } from "./samples.tsx";
import {
  JobField,
  LightingField,
  LookChoice,
  ReferenceSizeField,
  SeedField,
  SizeField,
  WrapField,
} from "./settings.tsx";

/** What of the painting a job will heed. */
function paintingUsed({ strokes, crop }: Work, job: Job): string[] {
  const has = (layer: Layer): boolean => strokesOf(strokes, layer).some(({ colour }) => colour);
  const uses = {
    Cropped: crop !== undefined,
    Hole: job !== "new" && has("hole"),
    "Area to learn from": has("sample"),
    Guides: job === "new" && has("guide"),
  };
  return Object.entries(uses).filter(([_, isUsed]) => isUsed).map(([words]) => words);
}

function ReferenceCard({ work }: { work: Work }): VNode {
  const { pictures, thumbnail } = work.reference;
  const maps = pictures.map(mapLabel).slice(1);
  return (
    <div class="reference">
      <BlobImage blob={thumbnail} />
      <div>
        <b title={pictures[0].file.name}>{pictures[0].file.name}</b>
        <small>{sizeText(usedBox(work)) + (maps.length ? `, with ${maps.join(", ")}` : "")}</small>
        {paintingUsed(work, settings.value.job).map((words) => <span key={words} class="tag">{words}</span>)}
      </div>
    </div>
  );
}

/** The reference and the controls of a run. */
export function RunSidebar({ work }: { work: Work }): VNode {
  const { wrap, referenceSize, evenLighting } = settings.value;
  // A setting that is in force is never folded away unseen.
  const isMoreSet = Boolean(wrap ?? referenceSize ?? evenLighting);
  const more = useRef<HTMLDetailsElement | null>(null);
  useLayoutEffect(() => {
    more.current!.open ||= isMoreSet;
  }, [isMoreSet]);
  return (
    <aside aria-label="Settings">
      <Section title="Reference">
        <ReferenceCard work={work} />
        <details>
          <summary>Samples</summary>
          <Samples />
        </details>
      </Section>
      <Section title="Look">
        <LookChoice />
      </Section>
      <Section title="Result">
        <JobField />
        <SizeField work={work} />
        <SeedField />
        <details ref={more}>
          <summary>More</summary>
          <WrapField />
          <ReferenceSizeField usual="To suit the look" />
          <LightingField />
        </details>
      </Section>
    </aside>
  );
}
