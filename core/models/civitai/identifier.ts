import { UserError } from '../../base/common/errors.js';
import { objectOf } from '../../base/common/loose.js';
import type { Model } from '../index/model.js';
import type { Models } from '../index/models.js';
import type { Version } from './bodies.js';
import { type CivitaiClient, MAX_HASHES } from './client.js';
import type { Described, Describer } from './describer.js';
import { LINKED_BY_HAND } from './merge-sidecar.js';
import type { WorkContext } from './transfer.js';

/** A batch is asked about once this much has been hashed for it, so that results come while hashing goes on. */
const MAX_BATCH_BYTES = 2 * 1024 ** 3;

const UNKNOWN_HASH =
  'Civitai has no published file with its hash. If it is there, link it by hand. If it shows a real person or a minor, mark it so.';

type Step = { skipped: string } | { versionId: number } | 'hash';
type Answer = PromiseSettledResult<Version | undefined>;

export interface IdentifyRun {
  /** Model ids, in the order in which they are asked about. */
  ids: string[];
  /** Also asks about models that are known already. */
  refresh: boolean;
}

/** One task's go at identifying models. Asking about one also asks about those that follow it. */
export class Identifier {
  readonly #parts: { client: CivitaiClient; models: Models; describer: Describer };
  readonly #run: IdentifyRun;
  readonly #answers = new Map<string, Answer>();

  constructor(parts: { client: CivitaiClient; models: Models; describer: Describer }, run: IdentifyRun) {
    this.#parts = parts;
    this.#run = run;
  }

  async identify(model: Model, context: WorkContext): Promise<Described | { skipped: string }> {
    const { describer } = this.#parts;
    const { signal } = context;
    const step = await this.#stepFor(model);
    if (step !== 'hash') {
      return 'skipped' in step ? step : describer.describe(model, await describer.release(step, signal), signal);
    }
    if (!this.#answers.has(model.id)) await this.#askFrom(model, context);
    const answer = this.#answers.get(model.id);
    this.#answers.delete(model.id);
    if (answer?.status === 'rejected') throw answer.reason;
    const version = answer?.value;
    if (!version) return { skipped: UNKNOWN_HASH };
    const release = await describer.releaseOf(version, signal);
    // Somebody may have linked it while Civitai was being asked.
    if ((await this.#parts.models.sidecar(model))[LINKED_BY_HAND]) return { skipped: 'It is linked by hand.' };
    const { sha256 } = await this.#parts.models.hash(model, signal);
    return describer.describe(model, release, signal, { sha256, hash_status: 'completed' });
  }

  async #stepFor(model: Model): Promise<Step> {
    if (model.offline) return { skipped: 'Its root cannot be read now.' };
    const sidecar = await this.#parts.models.sidecar(model);
    if (sidecar.skip_metadata_refresh === true) return { skipped: 'Its sidecar sets skip_metadata_refresh.' };
    const versionId = model.civitaiVersionId;
    // Other tools do not mark a link made by hand, so any link holds until the file is replaced.
    const isReplaced = !!sidecar.sha256 && String(sidecar.sha256).toLowerCase() !== model.sha256;
    if (versionId && (sidecar[LINKED_BY_HAND] || !model.path || !isReplaced)) {
      const hasFlags = 'minor' in objectOf(objectOf(sidecar.civitai).model);
      return hasFlags && !this.#run.refresh ? { skipped: 'It is identified already.' } : { versionId };
    }
    if (!model.path) return { skipped: 'Only a server has it, so it cannot be hashed. Link it by hand.' };
    return model.broken ? { skipped: `It is broken. ${model.broken}` } : 'hash';
  }

  async #askFrom(first: Model, { signal, progress }: WorkContext): Promise<void> {
    const { client, models } = this.#parts;
    const { ids } = this.#run;
    const batch = new Map<string, string>();
    let bytes = 0;
    for (const id of ids.slice(ids.indexOf(first.id))) {
      if (batch.size === MAX_HASHES || bytes >= MAX_BATCH_BYTES) break;
      const model = models.get(id);
      if (!model || this.#answers.has(id)) continue;
      try {
        if (id !== first.id && (await this.#stepFor(model)) !== 'hash') continue;
        if (!model.autov3) bytes += model.size ?? 0;
        batch.set(id, (await models.hash(model, signal, id === first.id ? progress : undefined)).sha256);
      } catch (reason) {
        signal.throwIfAborted();
        this.#answers.set(id, { status: 'rejected', reason });
      }
    }
    if (batch.size === 0) return;
    try {
      const versions = await client.byHashes([...new Set(batch.values())], signal);
      for (const [id, hash] of batch) this.#answers.set(id, { status: 'fulfilled', value: versions.get(hash) });
    } catch (reason) {
      if (!(reason instanceof UserError)) throw reason;
      for (const id of batch.keys()) this.#answers.set(id, { status: 'rejected', reason });
    }
  }
}
