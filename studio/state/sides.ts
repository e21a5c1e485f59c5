/** The two pipelines of the Ablate screen. */
import { type Fault, faultsIn } from "../model/faults.ts";
import { rowsOf, spelledOut, textOf, withRows } from "../model/pipeline_text.ts";
import type { Data } from "../model/schema.ts";
import { messageOf } from "../model/words.ts";
import type { NamedPipeline } from "../model/work.ts";
import { computed, signal } from "../preact.ts";
import { catalogue, shippedPipeline } from "./catalogue.ts";
import { errands } from "./workers.ts";

/** What Weft makes of a text: the pipeline, or its faults. */
interface Verdict {
  readonly text: string;
  readonly resolved?: Data;
  readonly faults: readonly Fault[];
}

/** One pipeline that is being edited. */
export class Side {
  readonly text = signal("");
  /** It may be of an earlier text, for a moment. */
  readonly verdict = signal<Verdict>({ text: "", faults: [] });

  /** The text that the controls change. One that extends another is spelled out first. */
  readonly editable = computed(() => {
    const text = this.text.value;
    if (spelledOut(text)) return text;
    const { resolved, text: judged } = this.verdict.value;
    return resolved && judged === text ? textOf(resolved, catalogue.schema) : undefined;
  });

  constructor(readonly name: "A" | "B") {}

  /** Changes the text, and has it checked. */
  async write(text: string): Promise<Verdict> {
    this.text.value = text;
    const verdict = await errands.ask((calls) => calls.resolvePipeline({ text })).then(
      (resolved) => ({ text, resolved, faults: [] }),
      (thrown) => ({ text, faults: faultsIn(messageOf(thrown), text) }),
    );
    if (this.text.value === text) this.verdict.value = verdict;
    return verdict;
  }

  /** Starts again from another pipeline. */
  async load({ resolved }: NamedPipeline): Promise<void> {
    await this.write(textOf(resolved, catalogue.schema));
  }

  /** The pipeline as it stands. One with a fault is brought into view, and refused. */
  async pipeline(): Promise<NamedPipeline> {
    const label = `Pipeline ${this.name}`;
    const { resolved, faults } = await this.write(this.text.value);
    if (resolved) return { label, resolved };
    editedSide.value = this;
    throw new Error(`${label} has a fault: ${faults[0].message}`);
  }
}

/** Both. */
export const SIDES: readonly Side[] = [new Side("A"), new Side("B")];

/** The one whose stages and text are on show. */
export const editedSide = signal(SIDES[0]);

/** The first comparison is the paper's own: two layers against one. */
export async function startSides(): Promise<void> {
  const [a, b] = SIDES;
  const text = textOf((await shippedPipeline("two-layer")).resolved, catalogue.schema);
  const rows = rowsOf(spelledOut(text)!).map((row) => ({ ...row, isOn: row.id !== "layer2-gram" }));
  await Promise.all([a.write(text), b.write(withRows(text, rows))]);
}
