import { isObject, listOf } from '../../base/common/loose.js';
import { paced } from '../../base/common/pace.js';
import { type Page, type PageQuery, pageOf } from '../../base/common/page.js';
import { fold } from '../../base/common/text.js';
import type { Database } from '../../base/db/database.js';
import type { Entry } from '../../library/entries/entry.js';
import type { Kind } from '../../library/entries/kinds.js';
import { lookupKey } from '../../library/entries/shelf.js';
import { CoverStore } from '../covers/cover-store.js';
import { loraOf } from './model-file.js';

export interface ListQuery extends PageQuery {
  /** Every word must be part of the id, the name, a tag or the LoRA's name. */
  query?: string;
  tag?: string;
  hasCover?: boolean;
  hasLora?: boolean;
  isAdult?: boolean;
}

export interface Listed {
  entry: Entry;
  lora: string;
  tags: string[];
  coverFile: string | undefined;
}

interface Searchable {
  text: string;
  tags: string[];
  hasLora: boolean;
}

const searchables = new WeakMap<Entry, Searchable>();
const searchableLists = new WeakMap<readonly Entry[], Searchable[]>();

/** `total` counts the matches on all pages. The cursor names an id, so edits between pages skip and repeat nothing. */
export async function listEntries(
  db: Database,
  kind: Kind,
  all: readonly Entry[],
  query: ListQuery,
): Promise<Page<Listed> & { total: number }> {
  const matches = await filtered(db, kind, all, query);
  const start = query.cursor ? placeAfter(matches, Buffer.from(query.cursor, 'base64url').toString()) : 0;
  const { items, next } = pageOf(matches.slice(start, start + query.limit + 1), query.limit, ({ id }) =>
    Buffer.from(lookupKey(id)).toString('base64url'),
  );
  return { items: await described(db, kind, items), next, total: matches.length };
}

export async function described(db: Database, kind: Kind, entries: Entry[]): Promise<Listed[]> {
  const ids = entries.map(({ id }) => id);
  const covers = await new CoverStore(db).filesOf(kind, ids);
  return entries.map((entry) => ({ entry, lora: loraOf(entry), tags: tagsOf(entry), coverFile: covers.get(entry.id) }));
}

async function filtered(db: Database, kind: Kind, all: readonly Entry[], query: ListQuery): Promise<readonly Entry[]> {
  const { hasCover, hasLora, isAdult } = query;
  const words = fold(query.query ?? '').match(/\S+/g) ?? [];
  const tag = query.tag && tagKey(query.tag);
  const needsText = words.length > 0 || tag || hasLora !== undefined;
  if (!needsText && hasCover === undefined && isAdult === undefined) return all;
  const covered = hasCover === undefined ? undefined : await new CoverStore(db).idsWithCover(kind);
  const texts = needsText ? await searchablesOf(all) : [];
  return all.filter(({ id, adult }, at) => {
    if (adult !== (isAdult ?? adult) || covered?.has(id) !== hasCover) return false;
    const own = texts[at];
    if (!own) return true;
    if ((tag && !own.tags.includes(tag)) || own.hasLora !== (hasLora ?? own.hasLora)) return false;
    return words.every((word) => own.text.includes(word));
  });
}

async function searchablesOf(entries: readonly Entry[]): Promise<Searchable[]> {
  const known = searchableLists.get(entries);
  if (known) return known;
  const list: Searchable[] = [];
  await paced(entries, (entry) => list.push(searchableOf(entry)));
  searchableLists.set(entries, list);
  return list;
}

function searchableOf(entry: Entry): Searchable {
  const known = searchables.get(entry);
  if (known) return known;
  const [tags, lora] = [tagsOf(entry), loraOf(entry)];
  const text = fold([entry.id, entry.slug, entry.name, lora, ...tags].join(' '));
  const searchable = { text, tags: tags.map(tagKey), hasLora: lora !== '' };
  searchables.set(entry, searchable);
  return searchable;
}

/** Those of a list, or the values of an object that is only for organising. */
function tagsOf({ data: { tags } }: Entry): string[] {
  const values = isObject(tags) ? Object.entries(tags).flatMap(([key, value]) => (key === 'nsfw' ? [] : value)) : tags;
  return listOf(listOf(values).flatMap((text) => text.split(',')));
}

function tagKey(tag: string): string {
  return lookupKey(tag).replaceAll('_', ' ');
}

function placeAfter(entries: readonly Entry[], key: string): number {
  let [low, high] = [0, entries.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (lookupKey(entries[middle]?.id ?? '') <= key) low = middle + 1;
    else high = middle;
  }
  return low;
}
