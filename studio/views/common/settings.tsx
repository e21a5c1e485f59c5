/** @jsxRuntime automatic */
/** @jsxImportSource npm:preact@11.3.0 */
/** The controls of a run, which several screens share. */
import { keepsSize, type Look, LOOKS, randomSeed, type Settings } from "../../model/settings.ts";
import { JOBS, sizeText } from "../../model/words.ts";
import { type Job, usedBox, type Work } from "../../model/work.ts";
import { useSignal, type VNode } from "../../preact.ts";
import { choose, settings } from "../../state/session.ts";
import { Choice, entriesOf, IconButton } from "./buttons.tsx";
import { Field, List, Switch, WholeInput } from "./fields.tsx";

const SQUARE_SIDES = [256, 512, 1024, 2048, 4096];
const REFERENCE_SIDES = [64, 128, 256, 512, 1024];

/** The least side that Weft takes. */
export const LEAST_SIDE = 16;

const WRAPS = { xy: "Both ways", x: "Left to right", y: "Top to bottom", none: "Not at all" } as const;

/** A choice with a line that explains it. */
export function Card({ label, hint }: { label: string; hint: string }): VNode {
  return (
    <span>
      <b>{label}</b>
      <small>{hint}</small>
    </span>
  );
}

/** The pipeline, in plain words. */
export function LookChoice(): VNode {
  const { look, ownPipeline } = settings.value;
  const choices = entriesOf(LOOKS).map(([name, words]): [Look, VNode] => [name, <Card key={name} {...words} />]);
  if (ownPipeline) choices.push(["own", <Card key="own" label="Your own pipeline" hint={ownPipeline.label} />]);
  return <Choice label="Look" kind="cards" choices={choices} value={look} onChange={(look) => choose({ look })} />;
}

/** What is to be made. */
export function JobField(): VNode {
  const choices = entriesOf(JOBS).map(([job, { label }]) => [job, label] as const);
  return (
    <Field label="Job">
      <List choices={choices} value={settings.value.job} onChange={(job) => choose({ job: job as Job })} />
    </Field>
  );
}

/** The canvas: a usual size from a list, or any other. */
export function SizeField({ work, job = settings.value.job }: { work: Work; job?: Job }): VNode | null {
  const { size } = settings.value;
  const wantsOther = useSignal(false);
  if (keepsSize(job)) return null;
  const isListed = size && size.width === size.height && SQUARE_SIDES.includes(size.width) && !wantsOther.value;
  const isOther = size && !isListed;
  const choices = [
    ["", job === "extend" ? "Half as large again" : "As the reference"],
    ...SQUARE_SIDES.map((side) => [`${side}`, sizeText({ width: side, height: side })] as const),
    ["other", "Another size…"],
  ] as const;
  function onChange(choice: string): void {
    const { width, height } = size ?? usedBox(work);
    wantsOther.value = choice === "other";
    if (wantsOther.value) choose({ size: { width, height } });
    else choose({ size: choice ? { width: Number(choice), height: Number(choice) } : undefined });
  }
  function resize(side: "width" | "height", length: number): void {
    wantsOther.value = true;
    choose({ size: { ...size!, [side]: length } });
  }
  return (
    <>
      <Field label="Size" hint="A larger canvas holds more of the texture, at the same grain.">
        <List choices={choices} value={isOther ? "other" : `${size?.width ?? ""}`} onChange={onChange} />
      </Field>
      {isOther && (
        <div class="field">
          <span>In pixels</span>
          <span class="row">
            <WholeInput label="Width" least={LEAST_SIDE} value={size.width} onChange={(to) => resize("width", to!)} />
            ×
            <WholeInput
              label="Height"
              least={LEAST_SIDE}
              value={size.height}
              onChange={(to) => resize("height", to!)}
            />
          </span>
        </div>
      )}
    </>
  );
}

/** The ways in which the result tiles. */
export function WrapField(): VNode | null {
  const { job, wrap = "xy" } = settings.value;
  if (job !== "new" && job !== "tile") return null;
  const onChange = (choice: string): void => choose({ wrap: choice === "xy" ? undefined : choice as Settings["wrap"] });
  return (
    <Field label="Repeats" hint="The ways in which copies of the result join with no seam.">
      <List choices={entriesOf(WRAPS)} value={wrap} onChange={onChange} />
    </Field>
  );
}

/** The seed, or none for a new one each time. */
export function SeedField(): VNode {
  const { seed } = settings.value;
  return (
    <Field label="Seed" hint="The same seed gives the same picture.">
      <span class="row">
        <WholeInput label="Seed" value={seed} placeholder="New each time" onChange={(seed) => choose({ seed })} />
        <IconButton
          icon={seed === undefined ? "dice" : "close"}
          label={seed === undefined ? "Fix one" : "Take a new one each time"}
          onClick={() => choose({ seed: seed === undefined ? randomSeed() : undefined })}
        />
      </span>
    </Field>
  );
}

/** The size that a larger reference is scaled down to. `usual` says what holds when none is chosen. */
export function ReferenceSizeField({ usual }: { usual: string }): VNode {
  const { referenceSize } = settings.value;
  const sides = new Set(typeof referenceSize === "number" ? [...REFERENCE_SIDES, referenceSize] : REFERENCE_SIDES);
  const choices = [
    ["", usual],
    ...[...sides].sort((a, b) => a - b).map((side) => [`${side}`, `${side} pixels`] as const),
    ["full", "Full size"],
  ] as const;
  const onChange = (choice: string): void =>
    choose({ referenceSize: choice === "full" ? choice : Number(choice) || undefined });
  return (
    <Field label="Reference size" hint="A larger reference is scaled down until its short side is this.">
      <List choices={choices} value={`${referenceSize ?? ""}`} onChange={onChange} />
    </Field>
  );
}

/** Whether to take the light out of the reference. */
export function LightingField(): VNode {
  return (
    <Field label="Even the light" hint="Takes smooth changes of light out of the reference.">
      <Switch
        isOn={settings.value.evenLighting ?? false}
        onChange={(isOn) => choose({ evenLighting: isOn || undefined })}
      />
    </Field>
  );
}
