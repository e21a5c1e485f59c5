/** @jsxRuntime automatic */
/** @jsxImportSource npm:preact@11.3.0 */
import type { Fault } from "../../model/faults.ts";
import { newRow, type StageRow } from "../../model/pipeline_text.ts";
import { useLayoutEffect, useRef, useSignal, type VNode } from "../../preact.ts";
import { STAGES } from "../../state/catalogue.ts";
import { IconButton } from "../common/buttons.tsx";
import { List, Switch } from "../common/fields.tsx";
import { Options } from "./options.tsx";

interface RowProps {
  row: StageRow;
  faults: readonly Fault[];
  isFirst: boolean;
  isLast: boolean;
  onChange(row: StageRow): void;
  onMove(by: number): void;
  onDrag(): void;
  onDrop(): void;
}

/** Sentences about what is wrong. */
export function Faults({ faults }: { faults: readonly Fault[] }): VNode {
  return <>{faults.map(({ message }) => <p key={message} class="fault">{message}</p>)}</>;
}

function Row({ row, faults, isFirst, isLast, onChange, onMove, onDrag, onDrop }: RowProps): VNode {
  const { id, entry, isOn } = row;
  const schema = STAGES.get(entry.use as string);
  const isOpen = useSignal(false);
  return (
    <li
      class={isOn ? undefined : "off"}
      aria-label={id}
      onDragOver={(event) => event.preventDefault()}
      onDrop={onDrop}
    >
      <div class="row" draggable onDragStart={onDrag}>
        <Switch label={`Run ${id}`} isOn={isOn} onChange={(isOn) => onChange({ ...row, isOn })} />
        <button
          type="button"
          class="quiet name"
          aria-expanded={isOpen.value}
          onClick={() => isOpen.value = !isOpen.value}
        >
          {id}
        </button>
        <IconButton icon="up" label={`Move ${id} up`} isDisabled={isFirst} onClick={() => onMove(-1)} />
        <IconButton icon="down" label={`Move ${id} down`} isDisabled={isLast} onClick={() => onMove(1)} />
      </div>
      <Faults faults={faults} />
      {isOpen.value && (
        <>
          <p class="hint">{schema?.properties?.use.description}</p>
          <Options schema={schema} data={entry} onChange={(entry) => onChange({ ...row, entry })} />
        </>
      )}
    </li>
  );
}

interface StageListProps {
  rows: readonly StageRow[];
  faults: readonly Fault[];
  onChange(rows: readonly StageRow[]): void;
}

/** A pipeline's stages, to switch off, reorder, tune and add to. */
export function StageList({ rows, faults, onChange }: StageListProps): VNode {
  const dragged = useRef<number | undefined>(undefined);
  const focused = useRef<Element | null>(null);
  // A browser takes the focus from an element that moves.
  useLayoutEffect(() => {
    if (focused.current instanceof HTMLElement) focused.current.focus();
    focused.current = null;
  });
  function move(from: number | undefined, to: number): void {
    dragged.current = undefined;
    if (from === undefined) return;
    focused.current = document.activeElement;
    onChange(rows.toSpliced(from, 1).toSpliced(to, 0, rows[from]));
  }
  return (
    <>
      <ol class="stages" aria-label="Stages">
        {rows.map((row, index) => (
          <Row
            key={row.id}
            row={row}
            faults={faults.filter((fault) => fault.row === index)}
            isFirst={index === 0}
            isLast={index === rows.length - 1}
            onChange={(changed) => onChange(rows.with(index, changed))}
            onMove={(by) => move(index, index + by)}
            onDrag={() => dragged.current = index}
            onDrop={() => move(dragged.current, index)}
          />
        ))}
      </ol>
      <List
        label="Add a stage"
        choices={[["", "Add a stage…"], ...[...STAGES.keys()].sort().map((name) => [name, name] as const)]}
        value=""
        onChange={(use) => onChange([...rows, newRow(use, rows)])}
      />
    </>
  );
}
