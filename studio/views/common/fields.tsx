/** @jsxRuntime automatic */
/** @jsxImportSource npm:preact@11.3.0 */
import { type ComponentChildren, useSignal, type VNode } from "../../preact.ts";

/** A group of controls under a heading. */
export function Section({ title, children }: { title: string; children: ComponentChildren }): VNode {
  return (
    <section>
      <h2>{title}</h2>
      {children}
    </section>
  );
}

/** A control with its name beside it. */
export function Field({ label, hint, children }: { label: string; hint?: string; children: ComponentChildren }): VNode {
  return (
    <label class="field" title={hint}>
      <span>{label}</span>
      {children}
    </label>
  );
}

interface ListProps {
  label?: string;
  choices: readonly (readonly [value: string, text: string])[];
  value: string;
  onChange(value: string): void;
}

/** One of many, in a list that opens. */
export function List({ label, choices, value, onChange }: ListProps): VNode {
  return (
    <select aria-label={label} value={value} onChange={({ currentTarget }) => onChange(currentTarget.value)}>
      {choices.map(([choice, text]) => <option key={choice} value={choice}>{text}</option>)}
    </select>
  );
}

interface TextProps {
  label?: string;
  value: string;
  placeholder?: string;
  isNumber?: boolean;
  onChange(text: string): void;
}

/** Text that counts once the user has finished typing it. Until then, nothing else overwrites it. */
export function TextInput({ label, value, placeholder, isNumber, onChange }: TextProps): VNode {
  const typed = useSignal<string | undefined>(undefined);
  function commit(text: string): void {
    if (typed.value === undefined) return;
    typed.value = undefined;
    onChange(text.trim());
  }
  return (
    <input
      type="text"
      inputMode={isNumber ? "decimal" : undefined}
      spellcheck={false}
      aria-label={label}
      placeholder={placeholder}
      value={typed.value ?? value}
      onInput={({ currentTarget }) => typed.value = currentTarget.value}
      onChange={({ currentTarget }) => commit(currentTarget.value)}
    />
  );
}

interface WholeProps {
  label?: string;
  value: number | undefined;
  least?: number;
  most?: number;
  /** With one, the field may be left empty. */
  placeholder?: string;
  onChange(value: number | undefined): void;
}

/** A whole number. One out of range is brought into it, and what is no number changes nothing. */
export function WholeInput(props: WholeProps): VNode {
  const { label, value, least = 0, most = Number.MAX_SAFE_INTEGER, placeholder, onChange } = props;
  function commit(text: string): void {
    const number = text ? Math.round(Number(text)) : NaN;
    if (Number.isFinite(number)) onChange(Math.min(most, Math.max(least, number)));
    else if (!text && placeholder) onChange(undefined);
  }
  return <TextInput isNumber label={label} value={`${value ?? ""}`} placeholder={placeholder} onChange={commit} />;
}

/** On or off. */
export function Switch(
  { label, isOn, onChange }: { label?: string; isOn: boolean; onChange(isOn: boolean): void },
): VNode {
  return (
    <input
      type="checkbox"
      role="switch"
      aria-label={label}
      checked={isOn}
      onChange={({ currentTarget }) => onChange(currentTarget.checked)}
    />
  );
}
