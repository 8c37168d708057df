import type { z } from 'zod';
import type { OverviewView } from '../../../routes/library/overview.js';
import type { holdersSchema, itemSchema, nameSchema, referrersSchema } from '../../../routes/library/shapes.js';
import { path, withQuery } from '../../lib/api.js';

export type Named = z.infer<typeof nameSchema>;
export type Item = z.infer<typeof itemSchema>;
export type Referrers = z.infer<typeof referrersSchema>;
export type Holders = z.infer<typeof holdersSchema>;
export type Kind = Named['kind'];

export interface Listing {
  items: Item[];
  next: string | null;
  total: number;
}

/** As much of JSON Schema as a form needs. */
export interface Schema {
  'x-field'?: string;
  properties?: Record<string, Schema>;
  additionalProperties?: Schema;
  anyOf?: Schema[];
}

export type KindInfo = Omit<OverviewView['kinds'][number], 'schema'> & { schema: Schema };

export type Overview = Omit<OverviewView, 'kinds'> & { kinds: KindInfo[] };

export interface Address {
  kind: Kind;
  slug: string;
}

export const LIBRARY = '/api/v1/library';

export function pageOf({ kind, slug }: Address): string {
  return path`/library/${kind}s/${slug}`;
}

export function urlOf(entry: Address): string {
  return `/api/v1${pageOf(entry)}`;
}

/** `version` makes an `<img>` ask again after the cover has changed. */
export function coverOf(entry: Address, size: number, version?: string | number | null): string {
  return withQuery(`${urlOf(entry)}/cover`, { size, version });
}

export function takesSeveral(kind: Kind): boolean {
  return ['character', 'outfit', 'action', 'scene', 'style', 'detailer'].includes(kind);
}

/** How a selection names an entry. Commas separate several, and a slug has none. */
export function choiceOf({ kind, id, slug }: Pick<Named, 'kind' | 'id' | 'slug'>): string {
  return takesSeveral(kind) && id.includes(',') ? slug : id;
}
