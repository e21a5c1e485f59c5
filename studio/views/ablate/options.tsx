/** @jsxRuntime automatic */
/** @jsxImportSource npm:preact@11.3.0 */
/** Controls that are made from a schema. They let any value through, so that Weft's own words say what is wrong. */
import { type Data, isData, longForm, pluginsOf, type Schema, shortForm, withOption } from "../../model/schema.ts";
import type { VNode } from "../../preact.ts";
import { Field, List, Switch, TextInput } from "../common/fields.tsx";

/** A number gets a slider if its range is no wider than this. */
const WIDEST_SLIDER = 128;

interface ControlProps {
  name: string;
  schema: Schema;
  value: unknown;
  onChange(value: unknown): void;
}

/** Typed text as JSON if it is that, and otherwise as itself. None leaves the option at its default. */
function valueOf(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return text || undefined;
  }
}

function textFor(value: unknown): string {
  return typeof value === "string" ? value : JSON.stringify(value) ?? "";
}

function NumberControl(
  { name, schema: { type, minimum = -Infinity, maximum = Infinity }, value, onChange }: ControlProps,
): VNode {
  return (
    <span class="row number">
      {maximum - minimum <= WIDEST_SLIDER && value !== undefined && (
        <input
          type="range"
          aria-label={`${name}, slider`}
          min={minimum}
          max={maximum}
          step={type === "integer" ? 1 : 0.01}
          value={Number(value)}
          onInput={({ currentTarget }) => onChange(currentTarget.valueAsNumber)}
        />
      )}
      <TextInput
        isNumber
        label={name}
        value={textFor(value)}
        placeholder="default"
        onChange={(text) => onChange(valueOf(text))}
      />
    </span>
  );
}

function Control(props: ControlProps): VNode {
  const { schema, value, onChange } = props;
  if (schema.type === "boolean") return <Switch isOn={value === true} onChange={onChange} />;
  if (schema.type === "number" || schema.type === "integer") return <NumberControl {...props} />;
  if (schema.enum) {
    return <List choices={schema.enum.map((word) => [word, word])} value={textFor(value)} onChange={onChange} />;
  }
  if (schema.items?.type === "string") {
    const onWords = (text: string): void => onChange(text ? text.split(/[\s,]+/).filter(Boolean) : undefined);
    const placeholder = schema.items.enum?.join(", ") ?? "ids, with commas";
    return <TextInput value={[value ?? []].flat().join(", ")} placeholder={placeholder} onChange={onWords} />;
  }
  const onText = (text: string): void => onChange(schema.type === "string" ? text || undefined : valueOf(text));
  return <TextInput value={textFor(value)} placeholder="default" onChange={onText} />;
}

/** The phases of a schedule, or the families of a filter bank. The text adds and removes them. */
function Items({ schema, value, onChange }: ControlProps): VNode {
  const items: unknown[] = Array.isArray(value) ? value : [];
  const plugins = schema.items!.anyOf && pluginsOf(schema);
  return (
    <>
      {items.map(longForm).map((item, index) => (
        <details key={index}>
          <summary>{plugins ? String(item.id ?? item.use) : `Phase ${index + 1}`}</summary>
          <Options
            schema={plugins ? plugins.get(item.use as string) : schema.items}
            data={item}
            onChange={(changed) => onChange(items.with(index, plugins ? shortForm(changed) : changed))}
          />
        </details>
      ))}
    </>
  );
}

/** The control of one option, or a group of them. */
export function Option(props: ControlProps): VNode {
  const { name, schema, value, onChange } = props;
  const isList = Boolean(schema.items?.properties ?? schema.items?.anyOf?.some(({ properties }) => properties?.use));
  if (!schema.properties && !isList) {
    return (
      <div class="option">
        <Field label={name}>
          <Control {...props} />
        </Field>
        <small>{schema.description}</small>
      </div>
    );
  }
  return (
    <details>
      <summary title={schema.description}>{name}</summary>
      {isList
        ? <Items {...props} />
        : <Options schema={schema} data={isData(value) ? value : {}} onChange={onChange} />}
    </details>
  );
}

/** A control for each option of an object. */
export function Options(
  { schema, data, onChange }: { schema?: Schema; data: Data; onChange(data: Data): void },
): VNode {
  const options = Object.entries(schema?.properties ?? {}).filter(([name]) => name !== "use" && name !== "id");
  return (
    <div class="options">
      {options.map(([name, option]) => (
        <Option
          key={name}
          name={name}
          schema={option}
          value={data[name] ?? option.default}
          onChange={(value) => onChange(withOption(data, name, value, option))}
        />
      ))}
    </div>
  );
}
