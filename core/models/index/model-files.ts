import { isUtf8 } from 'node:buffer';
import { access, constants, readFile, rm } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { writeAtomically } from '../../base/common/atomic-write.js';
import { decodeText } from '../../base/common/decode-text.js';
import { codeOf, UserError } from '../../base/common/errors.js';
import { withoutExtension } from '../../base/common/model-names.js';
import { createSerial } from '../../base/common/serial.js';
import { withLongNumbers } from '../../library/entries/json-text.js';
import { companionOf, readSiblings, SIDECAR, type Siblings } from './companions.js';
import { examine, UNREAD } from './examine.js';
import { Hasher } from './hasher.js';
import type { Model, ModelHashes, Sidecar, SidecarChange } from './model.js';
import type { ModelIndex } from './model-index.js';
import { encodePreview } from './preview.js';
import { describeModel, type FileRecord } from './records.js';
import { type ScanOptions, type ScanReport, scan } from './scan.js';
import { factsOfSidecar } from './sidecar-facts.js';
import { changesBetween, readSidecar, sidecarText, withChanges } from './sidecar-file.js';

/** A sidecar must hold the model's hash. Up to this size, an edit waits while the file is hashed. */
const HASHED_AT_ONCE_BYTES = 2 ** 30;
const READ_ONLY = ['EACCES', 'EPERM', 'EROFS'];

export interface ModelFilesOptions {
  index: ModelIndex;
  /** For previews that cannot go beside their model. */
  previewFolder: string;
  hashLater(model: Model): Promise<unknown>;
}

/** Everything that reads or writes in the roots. Changes hold the `inTurn` lock, so that none undoes another. */
export class ModelFiles {
  readonly inTurn = createSerial();
  readonly #options: ModelFilesOptions;
  readonly #index: ModelIndex;
  readonly #hasher = new Hasher();
  readonly #closing = new AbortController();

  constructor(options: ModelFilesOptions) {
    this.#options = options;
    this.#index = options.index;
  }

  scan({ prune, signal }: ScanOptions = {}): Promise<ScanReport> {
    return this.inTurn(() => scan(this.#index, { prune, signal: this.#untilClosed(signal) }));
  }

  async hash(model: Model, signal?: AbortSignal, onProgress?: (fraction: number) => void): Promise<ModelHashes> {
    const { file: before } = await this.inTurn(() => this.reread(model));
    if (before.hashes) return before.hashes;
    const hashes = await this.#hasher
      .hash(before.path, this.#untilClosed(signal), onProgress)
      .catch((error: unknown) => {
        throw codeOf(error)?.startsWith('E') ? unreadable(model, error) : error;
      });
    return this.inTurn(async () => {
      const { file } = await this.reread(model);
      if (file.size !== before.size || file.modifiedAt !== before.modifiedAt) {
        throw new UserError(
          'conflict',
          `${model.name} changed while it was being hashed. Try again when it is complete.`,
        );
      }
      await this.#index.stores.files.set(file.id, { ...file, hashes });
      this.#index.refresh(model);
      if (this.#index.stores.kept.get(file.id) && !file.warning) await this.rewriteSidecar(model);
      return hashes;
    });
  }

  sidecar(model: Model): Promise<Sidecar> {
    return this.inTurn(async () => {
      const { files, kept } = this.#index.stores;
      const local = this.#isLocal(model) && !files.get(model.id)?.offline ? await this.reread(model) : undefined;
      return withChanges(local ? readSidecar(local.file, local.siblings) : {}, kept.get(model.id)?.changes);
    });
  }

  async updateSidecar(given: Model, change: SidecarChange): Promise<Model> {
    if (this.#isLocal(given)) await this.inTurn(() => this.reread(given));
    const model = this.#index.refresh(given);
    const needsHash = model.path !== null && !model.sha256 && (await isWritable(model.path));
    const isLarge = (model.size ?? 0) > HASHED_AT_ONCE_BYTES;
    const isWaiting = this.#index.stores.kept.get(model.id) !== undefined;
    if (needsHash && !isLarge) await this.hash(model);
    const updated = await this.inTurn(() => this.rewriteSidecar(model, change));
    if (needsHash && isLarge && !isWaiting) await this.#options.hashLater(model);
    return updated;
  }

  async savePreview(model: Model, bytes: Buffer, level?: number): Promise<Model> {
    const picture = await encodePreview(bytes);
    const rate = (sidecar: Sidecar): Sidecar => ({
      ...sidecar,
      preview_nsfw_level: level ?? sidecar.preview_nsfw_level,
    });
    // The level goes first, so that a mature picture is never there without it.
    await this.updateSidecar(model, rate);
    return this.inTurn(async () => {
      const { kept } = this.#index.stores;
      const path = this.#isLocal(model) && (await this.reread(model)).file.path;
      const apart = join(this.#options.previewFolder, `${model.id}.webp`);
      const isBeside = path && (await tryToWrite(`${withoutExtension(path)}.webp`, picture));
      await (isBeside ? rm(apart, { force: true }) : writeAtomically(apart, picture));
      const before = kept.get(model.id) ?? { changes: {}, facts: factsOfSidecar({}) };
      await kept.set(model.id, { ...before, previewPath: isBeside ? undefined : apart });
      return this.rewriteSidecar(model);
    });
  }

  async close(): Promise<void> {
    this.#closing.abort();
    await this.inTurn(() => this.#hasher.close());
  }

  /** Brings one file's record up to date. The caller must hold the `inTurn` lock. */
  async reread(model: Model, forced?: Partial<FileRecord>): Promise<{ file: FileRecord; siblings: Siblings }> {
    const { files, kept } = this.#index.stores;
    const stored = files.get(model.id);
    if (!stored || !this.#isLocal(model)) {
      throw new UserError(
        'unavailable',
        `${model.name} is in none of Troupe's model folders. Add its folder to the settings.`,
      );
    }
    let found: { file: FileRecord; siblings: Siblings };
    try {
      const known = forced ? { ...stored, ...forced } : stored;
      const siblings = readSiblings(known.path);
      found = { siblings, file: examine(known, siblings, known, kept.get(model.id)) };
    } catch (error) {
      throw codeOf(error) ? unreadable(model, error) : error;
    }
    if (found.file !== stored) await files.set(model.id, found.file);
    this.#index.refresh(model);
    return found;
  }

  /** Writes the sidecar if it can, with earlier edits that could not be written. Needs the `inTurn` lock. */
  async rewriteSidecar(model: Model, change: SidecarChange = () => undefined): Promise<Model> {
    const { kept } = this.#index.stores;
    const local = this.#isLocal(model) ? await this.reread(model) : undefined;
    const onDisk = local ? readSidecar(local.file, local.siblings) : {};
    const { changes, previewPath } = kept.get(model.id) ?? {};
    const draft = withChanges(structuredClone(onDisk), changes);
    const changed = change(draft);
    const sidecar = typeof changed === 'object' ? changed : draft;
    const facts = factsOfSidecar(sidecar);

    let isWritten = false;
    if (local) {
      const { file, siblings } = local;
      const { sha256, ...next } = describeModel({ ...file, file, sidecar: facts, servers: [] });
      const target = companionOf(file.path, [SIDECAR], siblings) ?? withoutExtension(file.path) + SIDECAR;
      if (sha256) isWritten = await rewrite(target, sidecarText(sidecar, { ...next, sha256, path: file.path }));
    }
    if (isWritten && !previewPath) await kept.delete([model.id]);
    else await kept.set(model.id, { changes: isWritten ? {} : changesBetween(onDisk, sidecar), facts, previewPath });
    if (local) await this.reread(model, { companionStamp: UNREAD.companionStamp });
    return this.#index.refresh(model);
  }

  #isLocal({ id }: Model): boolean {
    return Boolean(this.#index.lookup.get(id)?.path);
  }

  #untilClosed(signal?: AbortSignal): AbortSignal {
    return signal ? AbortSignal.any([signal, this.#closing.signal]) : this.#closing.signal;
  }
}

function unreadable({ name }: Model, cause: unknown): UserError {
  return new UserError('unavailable', `${name} cannot be read (${codeOf(cause)}). Check its drive, and scan again.`, {
    cause,
  });
}

function isWritable(path: string): Promise<boolean> {
  return access(dirname(path), constants.W_OK).then(
    () => true,
    () => false,
  );
}

async function rewrite(path: string, text: string): Promise<boolean> {
  const before = await readFile(path).catch(() => undefined);
  // A code page can only be guessed, so writing such a file back as UTF-8 could garble its text for good.
  if (before && !isUtf8(before) && !(await tryToWrite(`${path}.bak`, before))) return false;
  return tryToWrite(path, before ? withLongNumbers(text, decodeText(before)) : text);
}

/** False when the folder is read-only. */
async function tryToWrite(path: string, content: Buffer | string): Promise<boolean> {
  try {
    await writeAtomically(path, content);
    return true;
  } catch (error) {
    if (READ_ONLY.includes(codeOf(error) ?? '')) return false;
    throw error;
  }
}
