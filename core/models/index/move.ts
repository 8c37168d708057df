import { constants, copyFile, lstat, mkdir, realpath, rm, stat, utimes } from 'node:fs/promises';
import { basename, dirname, extname, join, resolve } from 'node:path';
import { codeOf, UserError } from '../../base/common/errors.js';
import { withForwardSlashes, withoutExtension } from '../../base/common/model-names.js';
import { renamePatiently } from '../../base/common/patient-rename.js';
import { COMPANIONS, companionOf, SIDECAR } from './companions.js';
import { UNREAD } from './examine.js';
import type { Model } from './model.js';
import type { ModelFiles } from './model-files.js';
import type { ModelIndex } from './model-index.js';

/** What Windows refuses in a name, and what a scan would pass over. */
const UNUSABLE_PART = /^$|^[. ]|[. ]$|[<>:"|?*\p{Cc}]|^(?:con|prn|aux|nul|com\d|lpt\d)(?:\.|$)/iu;
/** Leaves room for the longest companion's suffix. */
const MAX_PART_BYTES = 220;

export interface Destination {
  /** Relative to the root. The extension may be left out, and a final slash keeps the file's name. */
  name: string;
  /** Another root of the same type. */
  root?: string;
}

/** Runs once the files have moved. If it throws, they are moved back. */
export type Follow = (newName: string) => Promise<unknown>;

/** Moves a model with the files beside it: all of them or none. Nothing is ever overwritten. */
export function moveFiles(
  index: ModelIndex,
  files: ModelFiles,
  model: Model,
  to: Destination,
  follow: Follow,
): Promise<Model> {
  return files.inTurn(async () => {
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
      // Where case is ignored, the new spelling of a name leads to the file itself.
      const isItself =
        isThere &&
        source?.toLowerCase() === target.toLowerCase() &&
        (await realpath(source)) === (await realpath(target));
      if (isThere && !isItself) throw taken(basename(target));
    }

    const done: typeof steps = [];
    try {
      await mkdir(dirname(path), { recursive: true });
      for (const step of steps) {
        await (step.keeps ? copy : move)(step.from, step.to);
        done.unshift(step);
      }
      await follow(name);
    } catch (error) {
      for (const step of done) await (step.keeps ? rm(step.to) : move(step.to, step.from));
      if (error instanceof UserError || !codeOf(error)) throw error;
      throw new UserError(
        'unavailable',
        `${file.name} could not be moved (${codeOf(error)}). Both folders must be writable, and the file not in use.`,
      );
    }
    const modifiedAt = (await stat(path)).mtimeMs;
    const moved = await files.reread(model, { root, name, path, modifiedAt, companionStamp: UNREAD.companionStamp });
    index.rebuild();
    const hasSidecar = companionOf(path, [SIDECAR], moved.siblings) && !moved.file.warning;
    return hasSidecar ? files.rewriteSidecar(model) : index.refresh(model);
  });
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

async function copy(from: string, to: string): Promise<void> {
  const { atime, mtime } = await stat(from);
  await copyFile(from, to, constants.COPYFILE_EXCL);
  await utimes(to, atime, mtime);
}
