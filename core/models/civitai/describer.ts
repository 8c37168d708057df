import { UserError } from '../../base/common/errors.js';
import { objectOf } from '../../base/common/loose.js';
import { isMatureLevel, type Model, type Sidecar } from '../index/model.js';
import type { Models } from '../index/models.js';
import { stemOf } from '../index/records.js';
import { fileWithHash, type Listing, listingSchema, publishedVersions, type Release, type Version } from './bodies.js';
import type { CivitaiClient } from './client.js';
import { mergeSidecar } from './merge-sidecar.js';
import type { Reference } from './source.js';

const BLOCKED_LEVEL = 32;
const MAX_PREVIEW_TRIES = 2;
const MAX_REMEMBERED_LISTINGS = 16;

export interface Described {
  model: Model;
  /** Why it has no preview, when one was tried. */
  warning?: string;
}

/** Finds a release on Civitai, and writes what is known about it beside a model. */
export class Describer {
  readonly #client: CivitaiClient;
  readonly #models: Models;
  readonly #allowsAdult: boolean;
  /** By the signal that a task's items share. Versions of one model tend to be neighbours by name. */
  readonly #listings = new WeakMap<AbortSignal, Listing[]>();

  constructor(client: CivitaiClient, models: Models, allowsAdult: boolean) {
    this.#client = client;
    this.#models = models;
    this.#allowsAdult = allowsAdult;
  }

  async listing(id: number, signal: AbortSignal): Promise<Listing> {
    const recent = this.#listings.get(signal) ?? [];
    const known = recent.find((listing) => listing.id === id);
    if (known) return known;
    const listing = await this.#client.listing(id, signal);
    this.#listings.set(signal, [listing, ...recent].slice(0, MAX_REMEMBERED_LISTINGS));
    return listing;
  }

  /** A model without a version stands for its newest. The listing is needed for `minor` and `sfwOnly`. */
  async release({ versionId, modelId, hash }: Reference, signal: AbortSignal): Promise<Release> {
    const id = versionId ?? (modelId && (await this.#versionIn(modelId, hash, signal)));
    const version = await (id ? this.#client.version(id, signal) : this.#client.byHash(hash ?? '', signal));
    if (modelId && version.modelId !== modelId) {
      throw new UserError('invalid_request', `Version ${id} is not one of model ${modelId}. Copy the link again.`);
    }
    return this.releaseOf(version, signal);
  }

  /** Civitai answers 404 for the listing of a real person's model. Its version may still come, with the flag. */
  async releaseOf(version: Version, signal: AbortSignal): Promise<Release> {
    try {
      return { version, listing: await this.listing(version.modelId, signal) };
    } catch (error) {
      const listing = listingSchema.safeParse({
        ...objectOf(version.model),
        id: version.modelId,
        modelVersions: [],
      }).data;
      if (!(error instanceof UserError) || error.code !== 'not_found' || !listing?.poi) throw error;
      return { version, listing, isHidden: true };
    }
  }

  async describe(model: Model, release: Release, signal: AbortSignal, extra: Sidecar = {}): Promise<Described> {
    const described = await this.#models.updateSidecar(model, (sidecar) => ({
      ...mergeSidecar(sidecar, release, stemOf(model.name)),
      ...extra,
    }));
    let warning: string | undefined;
    for (const { url, level } of described.preview ? [] : this.#pictures(described, release)) {
      try {
        const { bytes } = await this.#client.picture(url, signal);
        return { model: await this.#models.savePreview(described, bytes, level) };
      } catch (error) {
        if (!(error instanceof UserError)) throw error;
        warning = `No preview was saved. ${error.message}`;
      }
    }
    return { model: described, warning };
  }

  async #versionIn(modelId: number, hash: string | undefined, signal: AbortSignal): Promise<number> {
    const versions = publishedVersions(await this.listing(modelId, signal));
    const version = versions.find((each) => hash && fileWithHash(each, hash)) ?? versions[0];
    if (!version) throw new UserError('not_found', `Model ${modelId} has no published version on Civitai.`);
    return version.id;
  }

  /** The mildest first. One that nobody has rated could be anything. */
  #pictures({ flags }: Model, { version }: Release): { url: string; level: number }[] {
    const mayBeMature = this.#allowsAdult && !flags.minor && !flags.poi && !flags.sfwOnly;
    return version.images
      .flatMap(({ url, type, nsfwLevel: level, minor, poi }) => {
        if (!level || level >= BLOCKED_LEVEL || (type ?? 'image') !== 'image') return [];
        if (isMatureLevel(level) && (!mayBeMature || minor || poi)) return [];
        return { url: url.replace(/\/(?:original=true|width=\d+)\//, '/width=450/'), level };
      })
      .sort((a, b) => a.level - b.level)
      .slice(0, MAX_PREVIEW_TRIES);
  }
}
