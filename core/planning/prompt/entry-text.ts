import { booleanOf, listOf, objectOf, textOf } from '../../base/common/loose.js';
import { phrase } from '../../base/i18n/phrases.js';
import type { Entry } from '../../library/entries/entry.js';
import { fromA1111 } from './a1111.js';
import type { Resolution } from './context.js';
import { withEmbeddings } from './embeddings.js';
import { expandText } from './expand-text.js';
import { withoutLoraTags } from './lora-text.js';
import { isRandom, type Request } from './slots.js';
import { tagsOf } from './tags.js';

/** One section of an entry, with the fields that are not in use left empty. */
export interface SectionText {
  /** The tags of these keys, in the order given. */
  tags(...keys: string[]): string[];
  /** In the file's order. */
  keys: string[];
}

export interface EntryText {
  /** Whether a field, written `section::key`, is in use. */
  uses(entry: Entry, field: string): boolean;
  /** `values` stands in for the entry's own section of that name. */
  section(entry: Entry | undefined, name: string, values?: Record<string, unknown>): SectionText;
  /** Text that is no field, and so always in use. The same label gives the same draws, in every prompt. */
  plain(entry: Entry | undefined, label: string, value?: unknown): string[];
}

export function createEntryText({ selection, preset }: Request, resolution: Resolution): EntryText {
  const typedFields = fieldsIn(selection.fields);
  const onlyFields = typedFields.length > 0 ? typedFields : fieldsIn(preset?.data.fields);
  const presetSwitches = typedFields.length > 0 ? {} : objectOf(preset?.data.fields);
  const switches = new Map(Object.entries(presetSwitches).map(([field, value]) => [field.trim().toLowerCase(), value]));

  function uses(entry: Entry, written: string): boolean {
    const field = written.toLowerCase();
    const switched = switches.get(field);
    if (isRandom(textOf(switched))) return resolution.random(`field:${field}`).fraction() < 0.5;
    const listed = onlyFields.length > 0 ? onlyFields : fieldsIn(entry.data.default_fields);
    return booleanOf(switched) ?? (listed.length === 0 || listed.includes(field));
  }

  function plain(entry: Entry | undefined, label: string, value = entry?.data[label]): string[] {
    if (!entry) return [];
    const text = expandText(textOf(value), { purpose: `${entry.kind}:${entry.id}:${label}`, typed: false }, resolution);
    const words = withoutLoraTags(text);
    // Trigger words copied from a model's page often include its own tag, which needs no remark.
    if (words !== text && label !== 'triggers') {
      resolution.warnings.add(phrase('plan.loraInEntry', { kind: entry.kind, name: entry.name }));
    }
    const { context, warnings } = resolution;
    return tagsOf(withEmbeddings(fromA1111(words), context.models?.embeddings, (sentence) => warnings.add(sentence)));
  }

  function section(entry: Entry | undefined, name: string, values = objectOf(entry?.data[name])): SectionText {
    const tags = (...keys: string[]): string[] =>
      keys.flatMap((key) =>
        entry && uses(entry, `${name}::${key}`) ? plain(entry, `${name}::${key}`, values[key] ?? '') : [],
      );
    return { tags, keys: Object.keys(values) };
  }

  return { uses, section, plain };
}

export function fieldsIn(value: unknown): string[] {
  return listOf(textOf(value).toLowerCase().split(','));
}
