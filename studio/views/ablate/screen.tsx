/** @jsxRuntime automatic */
/** @jsxImportSource npm:preact@11.3.0 */
import { rowsOf, spelledOut, withKey, withRows } from "../../model/pipeline_text.ts";
import { withOption } from "../../model/schema.ts";
import { USUAL_REFERENCE_SIZE } from "../../model/settings.ts";
import type { Work } from "../../model/work.ts";
import { useRef, type VNode } from "../../preact.ts";
import { catalogue, settingsFor, shippedPipeline } from "../../state/catalogue.ts";
import { attempt, tell } from "../../state/notices.ts";
import { choose, screen, settings } from "../../state/session.ts";
import { editedSide, type Side, SIDES } from "../../state/sides.ts";
import { Choice, IconButton } from "../common/buttons.tsx";
import { List, Section } from "../common/fields.tsx";
import { save } from "../common/save.ts";
import { ReferenceSizeField, SeedField, SizeField } from "../common/settings.tsx";
import { Comparison } from "./comparison.tsx";
import { Editor } from "./editor.tsx";
import { Option } from "./options.tsx";
import { Faults, StageList } from "./stage_list.tsx";

/** The keys of a pipeline that get no control of their own: the list has the stages, and the rest are not settings. */
const WITHOUT_CONTROLS = ["$schema", "version", "description", "extends", "set", "edit", "plugins", "stages"];

/** What a side can start from besides a shipped pipeline. No file's name has a slash in front. */
const OTHER_SIDE = "/other";
const OWN_PIPELINE = "/own";

function otherThan(side: Side): Side {
  return SIDES.find((other) => other !== side)!;
}

async function startFrom(side: Side, choice: string): Promise<void> {
  const before = side.text.value;
  if (choice === OTHER_SIDE) await side.write(otherThan(side).text.value);
  else await side.load(choice === OWN_PIPELINE ? settings.value.ownPipeline! : await shippedPipeline(choice));
  tell(`Pipeline ${side.name} is replaced.`, { label: "Undo", act: () => void side.write(before) });
}

async function makeWith(side: Side): Promise<void> {
  choose(await settingsFor(await side.pipeline()));
  screen.value = "make";
}

function SideChoice({ side }: { side: Side }): VNode {
  const { ownPipeline } = settings.value;
  const starts: [string, string][] = [["", "Start from…"], [OTHER_SIDE, `A copy of ${otherThan(side).name}`]];
  if (ownPipeline) starts.push([OWN_PIPELINE, `Your own: ${ownPipeline.label}`]);
  return (
    <div class="row sides">
      <Choice
        label="Pipeline"
        choices={SIDES.map(({ name, verdict }) => [name, `${name}${verdict.value.faults.length ? " ⚠" : ""}`])}
        value={side.name}
        onChange={(name) => editedSide.value = SIDES.find((other) => other.name === name)!}
      />
      <List
        label="Start from"
        choices={[...starts, ...catalogue.pipelines.map((name) => [name, name] as const)]}
        value=""
        onChange={(choice) => attempt(() => startFrom(side, choice))}
      />
    </div>
  );
}

/** While the text cannot be read, the last controls stay in place, out of use. */
function Controls({ side }: { side: Side }): VNode | null {
  const editable = side.editable.value;
  const lastEditable = useRef(editable);
  const text = editable ?? lastEditable.current;
  lastEditable.current = text;
  if (text === undefined) return null;
  const data = spelledOut(text)!;
  const options = Object.entries(catalogue.schema.properties!).filter(([key]) => !WITHOUT_CONTROLS.includes(key));
  return (
    <div inert={!editable}>
      <StageList
        rows={rowsOf(data)}
        faults={editable ? side.verdict.value.faults : []}
        onChange={(rows) => side.write(withRows(text, rows))}
      />
      <details>
        <summary>Filters, schedule and more</summary>
        <div class="options">
          {options.map(([key, schema]) => (
            <Option
              key={key}
              name={key}
              schema={schema}
              value={data[key] ?? schema.default}
              onChange={(value) => side.write(withKey(text, key, withOption(data, key, value, schema)[key]))}
            />
          ))}
        </div>
      </details>
    </div>
  );
}

/** Changes two pipelines, and compares them. */
export function AblateScreen({ work }: { work: Work }): VNode {
  const side = editedSide.value;
  const hasRows = side.editable.value !== undefined;
  const unplaced = side.verdict.value.faults.filter(({ row }) => row === undefined || !hasRows);
  const download = (): void => save(new File([side.text.value], `pipeline-${side.name}.json`));
  return (
    <main class="ablate">
      <aside aria-label="Settings">
        <Section title="Pipeline">
          <SideChoice side={side} />
          <Controls key={side.name} side={side} />
        </Section>
        <Section title="For both">
          <SizeField work={work} job="new" />
          <ReferenceSizeField usual={`Default: ${USUAL_REFERENCE_SIZE}`} />
          <SeedField />
        </Section>
      </aside>
      <section class="source" aria-label="JSON">
        <div class="toolbar">
          <h2>{side.name} as JSON</h2>
          <span class="spacer" />
          <IconButton icon="download" label={`Download pipeline ${side.name}`} onClick={download} />
          <button type="button" onClick={() => attempt(() => makeWith(side))}>Use in Make</button>
        </div>
        {SIDES.map((each) => <Editor key={each.name} side={each} isHidden={each !== side} />)}
        <div class="faults" role="status">
          <Faults faults={unplaced} />
        </div>
      </section>
      <Comparison work={work} />
    </main>
  );
}
