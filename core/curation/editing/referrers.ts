import { UserError } from '../../base/common/errors.js';
import { isObject, objectOf } from '../../base/common/loose.js';
import { paced } from '../../base/common/pace.js';
import { phrase } from '../../base/i18n/phrases.js';
import type { Catalogue } from '../../library/entries/catalogue.js';
import type { Entry } from '../../library/entries/entry.js';
import { KIND_NAMES, KINDS, type Kind, type Reference } from '../../library/entries/kinds.js';
import { isLink, takesSeveral } from '../../library/entries/links.js';
import { entrySubject, namedEntry } from '../../library/renames/move.js';
import type { Changeset } from './changeset.js';
import type { Data } from './stored.js';

/** The descriptor leaves it out, because a checkpoint needs no entry. */
const PRESET_CHECKPOINT: Reference = {
  path: ['checkpoint'],
  kind: 'checkpoint',
  placeholder: /^(random|__random__|none)$/i,
};

export interface Referrer {
  entry: Entry;
  /** Such as `defaults.outfit`. */
  fields: string[];
}

/** The entries that name `target`, by its id, its slug or its name. */
export function referrersOf(catalogue: Catalogue, target: Entry): Referrer[] {
  return KIND_NAMES.flatMap((kind) => {
    const references = referencesOf(kind, target.kind);
    return (references.length > 0 ? catalogue.list(kind) : []).flatMap((entry) => {
      const fields = new Set<string>();
      for (const reference of references) {
        mapMentions(entry.data, reference, { catalogue, target }, (name) => {
          fields.add(reference.path.join('.'));
          return name;
        });
      }
      return fields.size > 0 ? [{ entry, fields: [...fields] }] : [];
    });
  });
}

/** Stages the id of `entry` wherever the library or the database names `old`. Gives the entries that did. */
export async function redirect(changes: Changeset, old: Entry, entry: Entry): Promise<Referrer[]> {
  const { catalogue } = changes;
  const referrers = referrersOf(catalogue, old).filter(({ entry: { kind, id } }) => changes.find(kind, id));
  await paced(referrers, (referrer) => {
    const other = changes.open(referrer.entry.kind, referrer.entry.id);
    changes.replace(other, redirected(catalogue, other.entry, old, entry.id));
  });
  changes.moves.push({ from: entrySubject(catalogue, old), to: namedEntry(entry) });
  return referrers;
}

/** The data of `referrer`, with `id` wherever it named `target`. */
function redirected(catalogue: Catalogue, referrer: Entry, target: Entry, id: string): Data {
  return referencesOf(referrer.kind, target.kind).reduce(
    (data, reference) =>
      mapMentions(data, reference, { catalogue, target }, (_name, isInList) => {
        if (!isInList || !id.includes(',')) return id;
        throw new UserError('conflict', phrase('editing.id.comma', { file: referrer.file }));
      }),
    referrer.data,
  );
}

function referencesOf(from: Kind, to: Kind): Reference[] {
  return [...KINDS[from].references, ...(from === 'preset' ? [PRESET_CHECKPOINT] : [])].filter(
    ({ kind }) => kind === to,
  );
}

function mapMentions(
  data: Data,
  reference: Reference,
  { catalogue, target }: { catalogue: Catalogue; target: Entry },
  replace: (name: string, isInList: boolean) => string,
): Data {
  const { kind } = reference;
  const names = (name: string): boolean =>
    catalogue.find(kind, name)?.id === target.id && isLink(data, reference, name.trim());

  function mapValue(value: unknown): unknown {
    if (Array.isArray(value)) return value.map(mapValue);
    if (isObject(value)) {
      const key = [KINDS[kind].idKey, `${kind}_id`].find((key) => key in value);
      return key ? { ...value, [key]: mapValue(value[key]) } : value;
    }
    if (typeof value !== 'string' && typeof value !== 'number') return value;
    const text = String(value);
    if (names(text)) return replace(text, false);
    if (!takesSeveral(kind) || !text.includes(',') || catalogue.find(kind, text)) return value;
    return text.replace(/[^,\s][^,]*/g, (name) => (names(name) ? replace(name, true) : name));
  }

  function mapAt(parent: Data, [key = '', ...below]: readonly string[]): Data {
    const old = parent[key];
    if (old === undefined || (below.length > 0 && !isObject(old))) return parent;
    const next = below.length > 0 ? mapAt(objectOf(old), below) : mapValue(old);
    return next === old ? parent : { ...parent, [key]: next };
  }

  return mapAt(data, reference.path);
}
