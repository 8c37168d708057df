import type { ModelView } from '../../../routes/models/view.js';
import { withQuery } from '../../lib/api.js';
import { type Paged, usePaged } from '../../lib/load.js';

/** The two types of model that a selection's `checkpoint` may name. No query, no question. */
export function useCheckpointModels(query: string | undefined): Paged<ModelView>[] {
  const urlOf = (type: ModelView['type']): string | undefined =>
    query === undefined ? undefined : withQuery('/api/v1/models', { type, query });
  const lists = [usePaged<ModelView>(urlOf('checkpoint')), usePaged<ModelView>(urlOf('diffusion_model'))];
  return query === undefined ? [] : lists;
}

/** The files that a server can load, less those that one of `entryIds` already stands for. */
export function filesWithoutEntry(lists: Paged<ModelView>[], entryIds: string[]): string[] {
  const files = lists.flatMap(({ data = [] }) => data.flatMap(({ name, unseen }) => (unseen ? [] : name)));
  const named = new Set(entryIds.map((id) => id.replaceAll('\\', '/').toLowerCase()));
  // An entry may leave out the extension.
  const hasEntry = (path: string): boolean => named.has(path) || named.has(path.replace(/\.\w+$/, ''));
  return [...new Set(files)].filter((file) => !hasEntry(file.toLowerCase()));
}
