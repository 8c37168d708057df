import { EventEmitter, once } from 'node:events';
import { access, mkdir } from 'node:fs/promises';
import { extname, join, resolve } from 'node:path';
import { codeOf, isDiskFull, UserError } from '../../base/common/errors.js';
import { createSerial } from '../../base/common/serial.js';
import type { Model } from '../index/model.js';
import type { Models } from '../index/models.js';
import { stemOf } from '../index/records.js';
import { type ChosenFile, chooseFile } from './choose-file.js';
import type { CivitaiClient } from './client.js';
import type { Described, Describer } from './describer.js';
import { type Destination, kindred, land, rootFor, safeStem } from './placing.js';
import type { Reference } from './source.js';
import { transfer, type WorkContext } from './transfer.js';

const SIZE_ROUNDING_BYTES = 1024;

export interface Downloaded extends Described {
  /** False when a root had the file already. */
  isNew: boolean;
}

/** Brings a file from Civitai into a root, once however often it is asked for. */
export class Downloader {
  readonly #client: CivitaiClient;
  readonly #models: Models;
  readonly #describer: Describer;
  readonly #underWay = new Set<string>();
  readonly #ended = new EventEmitter().setMaxListeners(0);
  readonly #inTurn = createSerial();

  constructor(client: CivitaiClient, models: Models, describer: Describer) {
    this.#client = client;
    this.#models = models;
    this.#describer = describer;
  }

  async download(reference: Reference, destination: Destination, context: WorkContext): Promise<Downloaded> {
    const { signal } = context;
    const release = await this.#describer.release(reference, signal);
    const file = chooseFile(release, reference);
    const { sha256 } = file;
    while (this.#underWay.has(sha256)) await once(this.#ended, sha256, { signal });
    this.#underWay.add(sha256);
    try {
      const present = await this.#present(file, signal);
      if (present?.civitaiVersionId) return { model: present, isNew: false };
      const model = present ?? (await this.#fetch(file, destination, context));
      const described = await this.#describer.describe(model, release, signal, { sha256, hash_status: 'completed' });
      return { ...described, isNew: !present };
    } finally {
      this.#underWay.delete(sha256);
      this.#ended.emit(sha256);
    }
  }

  /** Also finds a file that landed just before Troupe stopped, and so has no sidecar yet. */
  async #present({ type, size, sha256 }: ChosenFile, signal: AbortSignal): Promise<Model | undefined> {
    await this.#models.rescan();
    for (const model of kindred(type).flatMap((each) => this.#models.list(each))) {
      if (model.size === null || model.offline) continue;
      const mayBeIt = model.sha256 ? model.sha256 === sha256 : Math.abs(model.size - size) <= SIZE_ROUNDING_BYTES;
      if (!mayBeIt) continue;
      // A file that cannot be read is no use as a copy.
      const hashes = await this.#models.hash(model, signal).catch(() => signal.throwIfAborted());
      if (hashes?.sha256 === sha256) return this.#models.get(model.id);
    }
    return undefined;
  }

  async #fetch(file: ChosenFile, destination: Destination, context: WorkContext): Promise<Model> {
    const root = rootFor(this.#models, file.type, destination.root);
    const folder = join(root, ...(destination.folder ?? '').split(/[\\/]/));
    const stem = safeStem(file.name);
    const partial = join(folder, `${stem}.${file.sha256.slice(0, 12)}.part`);
    const known = (): Model[] => kindred(file.type).flatMap((type) => this.#models.list(type));
    try {
      // A root that is missing may be an unplugged drive, and making it would fill another disk.
      await access(root);
      await mkdir(folder, { recursive: true });
      await transfer(this.#client, file, partial, context);
      const naming = { stem, extension: extname(file.name).toLowerCase(), suffix: String(file.versionId) };
      const path = await this.#inTurn(() =>
        land(partial, folder, { ...naming, takenStems: known().map(({ name }) => stemOf(name)) }),
      );
      await this.#models.refreshServers();
      await this.#models.rescan();
      const model =
        known().find((each) => each.path && resolve(each.path) === path) ?? (await this.#present(file, context.signal));
      if (model) return model;
      throw new UserError('unavailable', `The file was saved as ${path}, but the index does not list such files.`);
    } catch (cause) {
      if (cause instanceof UserError || context.signal.aborted || !codeOf(cause)) throw cause;
      const fix = isDiskFull(cause) ? 'Make room, and ask again' : 'Check that it is there and can be written to';
      throw new UserError('unavailable', `Could not save the download in ${folder} (${codeOf(cause)}). ${fix}.`, {
        cause,
      });
    }
  }
}
