import type { z } from 'zod';
import type { nameSchema } from '../../../routes/library/shapes.js';
import { withQuery } from '../../lib/api.js';
import { useDebounced, usePaged } from '../../lib/load.js';

type EntryName = z.infer<typeof nameSchema>;
export type Kind = EntryName['kind'];

/** A record, so that a kind which the API gains cannot be forgotten here. */
export const KIND_LABELS: Record<Kind, string> = {
  character: 'Character',
  outfit: 'Outfit',
  look: 'Look',
  action: 'Action',
  scene: 'Scene',
  style: 'Style',
  detailer: 'Detailer',
  preset: 'Preset',
  checkpoint: 'Checkpoint',
};
export const KINDS = Object.keys(KIND_LABELS) as Kind[];

/** Suggestions for what has been typed. Nothing is asked while `typed` is undefined. */
export function useEntryNames(kind: Kind, typed: string | undefined): string[] {
  const url = typed === undefined ? undefined : withQuery(`/api/v1/library/${kind}s`, { query: typed, limit: 20 });
  return [...new Set(usePaged<EntryName>(useDebounced(url)).data?.map(({ name }) => name))];
}
