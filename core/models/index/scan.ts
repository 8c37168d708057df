import { stat } from 'node:fs/promises';
import { sep } from 'node:path';
import { codeOf } from '../../base/common/errors.js';
import { paced } from '../../base/common/pace.js';
import { examine } from './examine.js';
import { MODEL_TYPES, type ModelType } from './model.js';
import type { ModelIndex } from './model-index.js';
import { type FileRecord, newModelId } from './records.js';
import { walk } from './walk.js';

export interface ScanOptions {
  /** Forget the models on drives that cannot be reached. */
  prune?: boolean;
  signal?: AbortSignal;
}

export interface ScanReport {
  /** In the roots, after the scan. */
  files: number;
  added: number;
  changed: number;
  removed: number;
  broken: number;
  offline: number;
  /** Roots, folders and links that could not be read. */
  unreachable: string[];
}

/** Brings the index up to date with the roots. */
export async function scan(index: ModelIndex, options: ScanOptions): Promise<ScanReport> {
  const report: ScanReport = { files: 0, added: 0, changed: 0, removed: 0, broken: 0, offline: 0, unreachable: [] };
  const links = JSON.stringify(index.stores.links.values());
  try {
    for (const type of MODEL_TYPES) await scanType(index, type, options, report);
  } finally {
    const hasChanged = report.added + report.changed + report.removed > 0;
    if (hasChanged || links !== JSON.stringify(index.stores.links.values())) index.rebuild();
  }
  return report;
}

async function scanType(
  index: ModelIndex,
  type: ModelType,
  { prune, signal }: ScanOptions,
  report: ScanReport,
): Promise<void> {
  const { files, kept, links } = index.stores;
  const roots = index.roots[type];
  const walked = await walk(roots, signal);
  const rootStamps = new Map(await Promise.all(roots.map(async (root) => [root, await stampOfRoot(root)] as const)));
  const ofType = files.values().filter((file) => file.type === type);
  // A root that was taken out of the settings, or whose drive has another letter now, hands its records on by name.
  const orphans = new Map(ofType.filter(({ root }) => !roots.includes(root)).map((file) => [file.name, file]));
  const unseen = new Map(ofType.filter(({ root }) => roots.includes(root)).map((file) => [keyOf(file), file]));
  const present: FileRecord[] = [];
  const updated = new Map<string, FileRecord>();

  await paced(walked.files, ({ siblings, ...found }) => {
    signal?.throwIfAborted();
    const orphan = orphans.get(found.name);
    const known =
      unseen.get(keyOf(found)) ?? (orphan && !updated.has(orphan.id) ? { ...orphan, offline: true } : undefined);
    const id = known?.id ?? newModelId(type, found.name, (taken) => updated.has(taken) || !!files.get(taken));
    try {
      const record = examine(
        { ...found, id, type, rootStamp: rootStamps.get(found.root) ?? '' },
        siblings,
        known,
        kept.get(id),
      );
      if (record !== known) updated.set(id, record);
      present.push(record);
      unseen.delete(keyOf(found));
    } catch (error) {
      if (!codeOf(error)) throw error;
      if (codeOf(error) !== 'ENOENT') walked.unreachable.push(found.path);
    }
  });

  const inUse = new Set(present.map(({ root }) => root));
  const gone: string[] = [];
  for (const file of unseen.values()) {
    const isUnmounted = !inUse.has(file.root) && rootStamps.get(file.root) !== file.rootStamp;
    if (isUnmounted && !walked.unreachable.includes(file.root)) walked.unreachable.push(file.root);
    if (
      prune ||
      !walked.unreachable.some(
        (path) => file.path === path || file.path.startsWith(path.endsWith(sep) ? path : path + sep),
      )
    ) {
      gone.push(file.id);
    } else {
      if (!file.offline) updated.set(file.id, { ...file, offline: true });
      present.push({ ...file, offline: true });
    }
  }

  for (const id of updated.keys()) report[files.get(id) ? 'changed' : 'added']++;
  report.files += present.length;
  report.removed += gone.length;
  report.broken += present.filter(({ header }) => header.broken).length;
  report.offline += present.filter(({ offline }) => offline).length;
  report.unreachable.push(...walked.unreachable);
  await files.delete(gone);
  await files.setAll([...updated]);
  const remembered = present.some(({ offline }) => offline) ? (links.get(type) ?? []) : [];
  const allLinks = [...new Map([...remembered, ...walked.links].map((link) => [link.join('\0'), link])).values()];
  if (JSON.stringify(allLinks) !== JSON.stringify(links.get(type) ?? [])) await links.set(type, allLinks);
}

function keyOf({ root, name }: Pick<FileRecord, 'root' | 'name'>): string {
  return `${root}\0${name}`;
}

async function stampOfRoot(root: string): Promise<string> {
  const stats = await stat(root, { bigint: true }).catch(() => undefined);
  return `${stats?.dev}:${stats?.ino}`;
}
