import type { Model } from './model.js';

export interface DuplicateGroup {
  /** The same bytes, the same tensors under different headers, or one file name for different files. */
  same: 'file' | 'weights' | 'name';
  models: Model[];
}

/** Among the hashes that are known. */
export function findDuplicates(models: readonly Model[]): DuplicateGroup[] {
  const sound = models.filter(({ path, broken }) => path !== null && !broken);
  const differ = (group: Model[]): boolean => new Set(group.map(({ sha256, id }) => sha256 ?? id)).size > 1;
  const byName = groupsOf(sound, ({ type, name }) => `${type}:${name.slice(name.lastIndexOf('/') + 1).toLowerCase()}`);
  return [
    ...groupsOf(sound, ({ sha256 }) => sha256).map((group) => ({ same: 'file' as const, models: group })),
    ...groupsOf(sound, ({ autov3 }) => autov3)
      .filter(differ)
      .map((group) => ({ same: 'weights' as const, models: group })),
    ...byName.filter(differ).map((group) => ({ same: 'name' as const, models: group })),
  ];
}

function groupsOf(models: Model[], keyOf: (model: Model) => string | null): Model[][] {
  const groups = new Map<string, Model[]>();
  for (const model of models) {
    const key = keyOf(model);
    if (key && !groups.get(key)?.push(model)) groups.set(key, [model]);
  }
  return [...groups.values()].filter(({ length }) => length > 1);
}
