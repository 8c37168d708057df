import { copyFile, lstat, mkdir, realpath, rm, stat, utimes } from 'node:fs/promises';
import { basename, dirname, extname, join, resolve } from 'node:path';
import { codeOf, UserError } from '../../base/common/errors.js';
import { ignoreMissing } from '../../base/common/files.js';
import { withForwardSlashes, withoutExtension } from '../../base/common/model-names.js';
import { renamePatiently } from '../../base/common/patient-rename.js';
import type { Database } from '../../base/db/database.js';
import { Journal, type JournalOptions } from '../../base/outbox/journal.js';
import { COMPANIONS, companionOf, SIDECAR } from './companions.js';
import { UNREAD } from './examine.js';
import type { Model } from './model.js';
import type { ModelFiles } from './model-files.js';
import type { ModelIndex } from './model-index.js';

/** What Windows refuses in a name, and what a scan would pass over. */
const UNUSABLE_PART = /^$|^[. ]|[. ]$|[<>:"|?*\p{Cc}]|^(?:con|prn|aux|nul|com\d|lpt\d)(?:\.|$)/iu;
/** Leaves room for the longest companion's suffix. */
const MAX_PART_BYTES = 220;
const PARTIAL = '.partial';

export interface Destination {
  /** Relative to the root. The extension may be left out, and a final slash keeps the file's name. */
  name: string;
  /** Another root of the same type. */
  root?: string;
}

/**
 * Runs once the files have moved. If it throws, they are moved back, unless it has called `alongside` in the
 * transaction that makes its own changes stand.
 */
export type Follow = (newName: string, alongside: (transaction: Database) => Promise<unknown>) => Promise<unknown>;

/** A file that `keeps` its old place is copied. */
type Step = { from: string; to: string; keeps: boolean };

/** What the journal holds of a move. */
interface Moving {
  modelId: string;
  place: { root: string; name: string; path: string };
  /** Until the move stands. */
  undo?: Step[];
}

export interface Mover {
  /** Moves a model with the files beside it: all of them or none. Nothing is ever overwritten. */
  move(model: Model, to: Destination, follow: Follow): Promise<Model>;
  /** Undoes or finishes a move that was cut short. Call it before a scan, which would take the model for a new one. */
  catchUp(): Promise<void>;
}

export function createMover(index: ModelIndex, files: ModelFiles, options: JournalOptions): Mover {
  const journal = new Journal<Moving>(options, { name: 'move of a model', finish, inTurn: files.inTurn });

  async function finish({ modelId, place, undo }: Moving): Promise<void> {
    if (undo) return undoSteps(undo);
    const model = index.lookup.get(modelId);
    const stats = await stat(place.path).catch(ignoreMissing);
    if (!model?.path || !stats) return;
    const moved = await files.reread(model, {
      ...place,
      modifiedAt: stats.mtimeMs,
      companionStamp: UNREAD.companionStamp,
    });
    index.rebuild();
    if (companionOf(place.path, [SIDECAR], moved.siblings) && !moved.file.warning) await files.rewriteSidecar(model);
  }

  async function moveModel(model: Model, to: Destination, follow: Follow): Promise<Model> {
    const { file, siblings } = await files.reread(model);
    const root = to.root === undefined ? file.root : resolve(to.root);
    if (!index.roots[file.type].includes(root)) {
      throw new UserError('invalid_request', `The root must be one of: ${index.roots[file.type].join(', ')}.`);
    }
    const name = usableName(to.name, file.name);
    const path = join(root, name);
    if (path === file.path) return model;
    if ((await lstat(file.path)).isSymbolicLink()) {
      throw new UserError('invalid_request', `${file.name} is a link, which a move could break. Move it by hand.`);
    }
    if (index.lookup.list(file.type).some((other) => other.name === name && other.path && other.id !== file.id)) {
      throw taken(name);
    }

    const stem = withoutExtension(basename(file.path));
    // ink.ckpt still needs the files that it shares with ink.safetensors.
    const isShared =
      [...siblings.exact].filter((other) => other !== stem && withoutExtension(other) === stem).length > 1;
    const steps = [{ from: file.path, to: path, keeps: false }];
    for (const suffix of COMPANIONS) {
      const from = companionOf(file.path, [suffix], siblings);
      if (from) steps.push({ from, to: withoutExtension(path) + suffix, keeps: isShared });
    }
    // A stray sidecar at the destination would become this model's.
    for (const target of new Set([...steps.map((step) => step.to), withoutExtension(path) + SIDECAR])) {
      const isThere = await lstat(target).then(Boolean, () => false);
      const source = steps.find((step) => step.to === target)?.from;
      const isItself = isThere && source && (await isOneFile(source, target));
      if (isThere && !isItself) throw taken(basename(target));
    }

    const moving = { modelId: model.id, place: { root, name, path } };
    const entry = await journal.add({ ...moving, undo: steps });
    try {
      await mkdir(dirname(path), { recursive: true });
      for (const step of steps) await (step.keeps ? copy : move)(step.from, step.to);
      await follow(name, (transaction) => entry.update(transaction, moving));
      await entry.update(options.db, moving);
    } catch (error) {
      if (error instanceof UserError || !codeOf(error)) throw error;
      throw new UserError(
        'unavailable',
        `${file.name} could not be moved (${codeOf(error)}). Both folders must be writable, and the file not in use.`,
      );
    } finally {
      await entry.finish();
    }
    return index.refresh(model);
  }

  return {
    move: (model, to, follow) => journal.inTurn(() => moveModel(model, to, follow)),
    catchUp: () => journal.catchUp(),
  };
}

/** Takes back those of the steps that were made. */
async function undoSteps(steps: readonly Step[]): Promise<void> {
  for (const { from, to } of steps.toReversed()) {
    for (const path of [from, to]) await rm(path + PARTIAL).catch(() => undefined);
    const [original, moved] = await Promise.all([from, to].map((path) => stat(path).catch(() => undefined)));
    if (!moved) continue;
    if (!original || (await isOneFile(from, to))) await move(to, from);
    // Any other file is not the copy, and has been put there since.
    else if (moved.size === original.size) await rm(to);
  }
}

/** Where case is ignored, the new spelling of a name leads to the file itself. */
async function isOneFile(a: string, b: string): Promise<boolean> {
  return a.toLowerCase() === b.toLowerCase() && (await realpath(a)) === (await realpath(b));
}

function usableName(typed: string, old: string): string {
  const spelled = withForwardSlashes(typed.trim()).replace(/\/$/, () => `/${basename(old)}`);
  const name = withoutExtension(spelled) === spelled ? spelled + extname(old) : spelled;
  if (extname(name).toLowerCase() !== extname(old).toLowerCase()) {
    throw new UserError('invalid_request', `A move cannot change a file's format. End the name in ${extname(old)}.`);
  }
  if (name.split('/').some((part) => UNUSABLE_PART.test(part) || Buffer.byteLength(part) > MAX_PART_BYTES)) {
    throw new UserError(
      'invalid_request',
      `Give a name inside the root, such as styles/ink. Its parts may have ${MAX_PART_BYTES} bytes, no < > : " | ? *, and no dot or space at either end.`,
    );
  }
  return name;
}

function taken(name: string): UserError {
  return new UserError('conflict', `${name} is already there. Choose another name, or remove that file.`);
}

async function move(from: string, to: string): Promise<void> {
  try {
    await renamePatiently(from, to);
  } catch (error) {
    if (codeOf(error) !== 'EXDEV') throw error;
    await copy(from, to);
    await rm(from).catch((cause: unknown) => rm(to).then(() => Promise.reject(cause)));
  }
}

/** The copy has its name only once it is whole. */
async function copy(from: string, to: string): Promise<void> {
  const { atime, mtime } = await stat(from);
  await copyFile(from, to + PARTIAL);
  await utimes(to + PARTIAL, atime, mtime);
  if (await lstat(to).catch(ignoreMissing)) throw taken(basename(to));
  await renamePatiently(to + PARTIAL, to);
}
