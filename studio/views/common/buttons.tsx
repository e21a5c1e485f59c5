/** @jsxRuntime automatic */
/** @jsxImportSource npm:preact@11.3.0 */
import { type ComponentChildren, useId, type VNode } from "../../preact.ts";
import { Icon, type IconName } from "./icon.tsx";

interface IconButtonProps {
  icon: IconName;
  label: string;
  /** It still takes the focus, which would otherwise be lost as its last use disables it. */
  isDisabled?: boolean;
  onClick(): void;
}

/** A button that is an icon alone. */
export function IconButton({ icon, label, isDisabled, onClick }: IconButtonProps): VNode {
  return (
    <button
      type="button"
      class="quiet"
      title={label}
      aria-label={label}
      aria-disabled={isDisabled}
      onClick={() => isDisabled || onClick()}
    >
      <Icon name={icon} />
    </button>
  );
}

interface ChoiceProps<Value extends string> {
  label: string;
  /** How it is laid out. */
  kind?: "segments" | "cards" | "swatches" | "variations";
  choices: readonly (readonly [Value, ComponentChildren])[];
  value: Value | undefined;
  onChange(value: Value): void;
  /** What stands among the choices, and after how many of them. */
  gap?: { readonly at: number; readonly content: readonly VNode[] };
}

/** One of a few, all on show. They are radio buttons, so the arrow keys move among them. */
export function Choice<Value extends string>(props: ChoiceProps<Value>): VNode {
  const { label, kind = "segments", choices, value, onChange, gap } = props;
  const name = useId();
  const buttons = choices.map(([choice, content]) => (
    <label key={choice}>
      <input type="radio" name={name} checked={choice === value} onChange={() => onChange(choice)} />
      {content}
    </label>
  ));
  return (
    <div class={`choice ${kind}`} role="radiogroup" aria-label={label}>
      {gap ? buttons.toSpliced(gap.at, 0, ...gap.content) : buttons}
    </div>
  );
}

/** The entries of a record, with its keys' own type. */
export function entriesOf<Key extends string, Value>(record: Readonly<Record<Key, Value>>): [Key, Value][] {
  return Object.entries(record) as [Key, Value][];
}
