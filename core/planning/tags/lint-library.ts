import { isObject, textOf } from '../../base/common/loose.js';
import type { Catalogue } from '../../library/entries/catalogue.js';
import type { Entry } from '../../library/entries/entry.js';
import { KIND_NAMES, KINDS } from '../../library/entries/kinds.js';
import { lintPrompt, type TagRemark } from './lint.js';
import type { TagLookup } from './shapes.js';

const PROMPT_KEYS = ['prompt', 'positive', 'negative', 'base_positive', 'base_negative'];

export interface LibraryRemark extends TagRemark {
  file: string;
  /** Such as `identity.hair`. */
  field: string;
}

/** Trigger words are left out, since a LoRA's are made up. */
export function lintLibrary(tags: TagLookup, catalogue: Catalogue): LibraryRemark[] {
  // Asked first, so that a missing index is reported even for a library without tags.
  tags.validate([]);
  const seen = new Map<string, TagRemark[]>();
  return KIND_NAMES.flatMap((kind) => catalogue.list(kind)).flatMap((entry) =>
    promptFields(entry).flatMap(([field, text]) => {
      const remarks = seen.get(text) ?? lintPrompt(tags, text);
      seen.set(text, remarks);
      return remarks.map((remark) => ({ file: entry.file, field, ...remark }));
    }),
  );
}

function promptFields({ kind, data }: Entry): [field: string, text: string][] {
  const { sections, references } = KINDS[kind];
  const texts = (field: string, value: unknown, depth: number): [string, string][] =>
    isObject(value) && depth > 0
      ? Object.keys(value).flatMap((key) => texts(`${field}.${key}`, value[key], depth - 1))
      : [[field, textOf(value)]];
  return [...Object.keys(sections), ...PROMPT_KEYS]
    .flatMap((key) => texts(key, data[key], 2))
    .filter(([field, text]) => text && !references.some(({ path }) => path.join('.') === field));
}
