import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { words } from '../../../lib/format.js';
import { Button } from '../../../ui/button.js';
import { Panel } from '../../../ui/index.js';
import { NameDialog } from '../../../ui/name-dialog.js';
import type { KindInfo, Schema } from '../shapes.js';
import { type Data, edited, isData, type Path, textOf, valueAt, withValue } from './data.js';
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

function overrulingOf(data: Data): string | undefined {
  const [min, max] = ['min', 'max'].map((end) => textOf(valueAt(data, ['lora', `lora_weight_${end}`])));
  if (!min || !max || min === max) return undefined;
  return `Not used: each image draws its weight from ${min} to ${max}. Empty the range to use this.`;
}

export function EntryForm({ info, data, saved, onChange }: EntryFormProps): VNode {
  const [isNaming, setNaming] = useState(false);
  const hasOutfits = info.kind === 'character';
  const wardrobe = hasOutfits && isData(data.wardrobe) ? data.wardrobe : {};
  const outfits = Object.keys(wardrobe).filter((name) => isData(wardrobe[name]));

  async function addOutfit(name: string): Promise<void> {
    const isTaken = Object.keys(wardrobe).some((key) => key.toLowerCase() === name.toLowerCase());
    if (isTaken) throw new Error('The wardrobe has that name already. Choose another.');
    onChange(withValue(data, ['wardrobe', name], {}));
  }

  function field({ path, schema }: Part): VNode {
    const [name, key = ''] = [path.join('.'), path.at(-1)];
    const value = valueAt(data, path);
    const refersTo = info.references.find((reference) => reference.field === name)?.kind;
    const guessed = { boolean: 'flag', number: 'number' }[typeof value as string] ?? 'word';
    let type = schema?.['x-field'] ?? guessed;
    if (type === 'text' && !refersTo && !NOT_TAGS.test(key)) type = 'tags';
    if (refersTo && key.endsWith('_ids')) type = 'list';
    if (name === 'lora.lora_name') type = 'lora';
    if (name === 'lora' && type === 'text') type = 'loras';
    return (
      <ValueField
        key={name}
        {...{ type, value, refersTo }}
        label={labelOf(key)}
        own={refersTo === 'outfit' ? outfits : undefined}
        hint={name === 'lora.lora_weight' ? overrulingOf(data) : undefined}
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
          {hasOutfits && part.path[0] === 'wardrobe' && (
            <div class="row">
              <Button small icon="plus" onClick={() => setNaming(true)}>
                Add an outfit
              </Button>
              <small class="muted">Only this character wears it. Shared ones are in the library's outfits.</small>
            </div>
          )}
        </Panel>
      ))}
      {isNaming && (
        <NameDialog
          title="Add an outfit"
          action="Add"
          hint="One called default is worn unless another is chosen."
          initial={outfits.length === 0 ? 'default' : ''}
          onSubmit={addOutfit}
          onClose={() => setNaming(false)}
        />
      )}
    </div>
  );
}
