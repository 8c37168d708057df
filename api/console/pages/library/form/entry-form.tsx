import type { VNode } from 'preact';
import { words } from '../../../lib/format.js';
import { Panel } from '../../../ui/index.js';
import type { KindInfo, Schema } from '../shapes.js';
import { type Data, edited, isData, type Path, valueAt } from './data.js';
import { ValueField } from './value-field.js';

export interface EntryFormProps {
  info: KindInfo;
  data: Data;
  /** The entry as its file has it, or nothing for a new one. */
  saved?: Data;
  onChange(data: Data): void;
}

interface Part {
  path: Path;
  schema: Schema | undefined;
  isGroup: boolean;
}

/** Text fields that hold something other than tags. */
const NOT_TAGS = /_name$|^(lora|lora_triggers|aspect|orientation|text_encoders|fields)$/;
const LABELS = new Map([
  ['nsfw', 'Adult'],
  ['cfg', 'CFG'],
  ['vae', 'VAE'],
]);

function labelOf(key: string): string {
  return LABELS.get(key) ?? words(key).replace(/^Lora\b/, 'LoRA');
}

/** The schema's keys in its order, then those that only the entry has. */
function partsOf(data: Data, path: Path, given: Schema | undefined): Part[] {
  const { properties = {}, additionalProperties } = given?.anyOf?.find((each) => each.properties) ?? given ?? {};
  const value = valueAt(data, path);
  return Object.keys({ ...properties, ...(isData(value) ? value : {}) }).map((key) => {
    const schema = Object.hasOwn(properties, key) ? properties[key] : additionalProperties;
    return { path: [...path, key], schema, isGroup: Boolean(schema?.properties) || isData(valueAt(value, [key])) };
  });
}

export function EntryForm({ info, data, saved, onChange }: EntryFormProps): VNode {
  function field({ path, schema }: Part): VNode {
    const [name, key = ''] = [path.join('.'), path.at(-1)];
    const value = valueAt(data, path);
    const refersTo = info.references.find((reference) => reference.field === name)?.kind;
    const guessed = { boolean: 'flag', number: 'number' }[typeof value as string] ?? 'word';
    let type = schema?.['x-field'] ?? guessed;
    if (type === 'text' && !refersTo && !NOT_TAGS.test(key)) type = 'tags';
    if (refersTo && key.endsWith('_ids')) type = 'list';
    return (
      <ValueField
        key={name}
        {...{ type, value, refersTo }}
        label={labelOf(key)}
        locked={saved && name === info.id_key ? 'Rename changes this.' : undefined}
        onChange={(given) => onChange(edited(data, saved ?? {}, path, given))}
      />
    );
  }

  function group({ path, schema }: Part): VNode {
    const inner = partsOf(data, path, schema);
    return (
      <>
        <div class="library-fields">{inner.filter(({ isGroup }) => !isGroup).map(field)}</div>
        {inner
          .filter(({ isGroup }) => isGroup)
          .map((part) => (
            <fieldset key={part.path.join('.')} class="library-group stack">
              <legend>{part.path.at(-1)}</legend>
              {group(part)}
            </fieldset>
          ))}
      </>
    );
  }

  const parts = partsOf(data, [], info.schema).filter(({ path }) => path[0] !== 'default_fields');
  const isText = ({ path: [key = ''] }: Part): number => Number(Object.hasOwn(info.sections, key));
  const groups = parts.filter(({ isGroup }) => isGroup).sort((a, b) => isText(b) - isText(a));
  return (
    <div class="stack">
      <Panel title={`About the ${info.kind}`}>
        <div class="library-fields">{parts.filter(({ isGroup }) => !isGroup).map(field)}</div>
      </Panel>
      {groups.map((part) => (
        <Panel key={part.path[0]} title={labelOf(part.path[0] ?? '')}>
          {group(part)}
        </Panel>
      ))}
    </div>
  );
}
