import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { safetensors } from '../safetensors.js';
import { sharedData } from '../shared-data.js';

const digest = (bytes) => createHash('sha256').update(bytes).digest('hex').toUpperCase();

/** What the stand-in has published, as the bodies of `/models/{id}` and `/model-versions/{id}`. */
export class Catalogue {
  models = new Map();
  versions = new Map();
  /** By file id. */
  contents = new Map();
  #lastId = 1000;

  constructor(url, storageUrl) {
    this.url = url;
    this.storageUrl = storageUrl;
    for (const name of ['model-1231067', 'model-version-1387174', 'model-version-1255556']) {
      const path = sharedData(`civitai/${name}.json`);
      if (!path) continue;
      // No link may lead away from the stand-in.
      const text = readFileSync(path, 'utf8').replaceAll('https://image.civitai.com', `${storageUrl}/images`);
      const body = JSON.parse(text.replace(/https:\/\/civitai\.\w+/g, url));
      (body.modelId ? this.versions : this.models).set(body.id, body);
    }
  }

  /**
   * Publishes a version, of a new model unless `modelId` names one. `model` and `version` are laid over the bodies.
   * `files` is a list of `{fileName, bytes, ...fields}`, the first being primary; `images` one of levels or of fields.
   */
  publish({ name = 'Ink Wash', fileName = undefined, bytes = undefined, files = [{ fileName, bytes }], ...rest } = {}) {
    const { type = 'LORA', baseModel = 'SDXL 1.0', trainedWords = ['inkwash'], images = [1] } = rest;
    const { versionId: id = ++this.#lastId, modelId = ++this.#lastId } = rest;
    const model = this.models.get(modelId) ?? { ...newModel(modelId, name, type), ...rest.model };
    const date = new Date(Date.UTC(2025, 0, 1, this.versions.size)).toISOString();
    const listed = {
      ...{ id, name: `v${model.modelVersions.length + 1}.0`, baseModel, baseModelType: 'Standard', trainedWords },
      ...{ createdAt: date, publishedAt: date, status: 'Published', availability: 'Public', nsfwLevel: 1 },
      stats: { downloadCount: 3, ratingCount: 0, rating: 0, thumbsUpCount: 1 },
      files: files.map((file, index) => this.#file(id, file, index === 0)),
      images: images.map((image) => this.#image(image)),
      downloadUrl: `${this.url}/api/download/models/${id}`,
      ...rest.version,
    };
    model.modelVersions.unshift(listed);
    this.models.set(modelId, model);
    this.versions.set(id, {
      ...{ modelId, updatedAt: date, description: null, earlyAccessEndsAt: null, usageControl: 'Download' },
      air: `urn:air:sdxl:lora:civitai:${modelId}@${id}`,
      model: { name: model.name, type: model.type, nsfw: model.nsfw, poi: model.poi },
      ...listed,
    });
    const [file] = listed.files;
    return {
      ...{ modelId, versionId: id, files: listed.files, fileName: file?.name, bytes: this.contents.get(file?.id) },
      sha256: file?.hashes.SHA256?.toLowerCase(),
    };
  }

  /** The earliest published first. */
  withHash(hash) {
    const has = ({ hashes }) => Object.values(hashes).includes(hash.toUpperCase());
    return [...this.versions.values()].filter(({ files, status }) => status === 'Published' && files.some(has));
  }

  /** A version as it is served: without quantisations, private files, or any files once its model is archived. */
  served(version) {
    if (!version) return undefined;
    const { mode } = this.models.get(version.modelId) ?? {};
    const files = version.files
      .filter(({ visibility }) => mode !== 'Archived' && visibility !== 'Private')
      .map((file) => ({ ...file, metadata: { ...file.metadata, quantType: undefined } }));
    return { ...version, files, model: { ...version.model, mode } };
  }

  #file(versionId, { fileName = `ink_${versionId}.safetensors`, bytes: given, ...fields }, primary) {
    const id = ++this.#lastId;
    const bytes = given ?? safetensors({ content: `${this.url} ${id}` });
    const SHA256 = digest(bytes);
    const AutoV3 = digest(bytes.subarray(8 + bytes.readUInt32LE())).slice(0, 12);
    this.contents.set(id, bytes);
    return {
      ...{ id, sizeKB: bytes.length / 1024, name: fileName, type: 'Model', primary },
      ...{ pickleScanResult: 'Success', virusScanResult: 'Success', virusScanMessage: null },
      metadata: { format: 'SafeTensor', size: null, fp: null },
      hashes: { AutoV2: SHA256.slice(0, 10), SHA256, AutoV3 },
      downloadUrl: `${this.url}/api/download/models/${versionId}`,
      ...fields,
    };
  }

  #image(image) {
    return {
      url: `${this.storageUrl}/images/original=true/${++this.#lastId}.jpeg`,
      ...{ width: 832, height: 1216, type: 'image', minor: false, poi: false, hasMeta: false, meta: null },
      ...(typeof image === 'number' ? { nsfwLevel: image } : { nsfwLevel: 1, ...image }),
    };
  }
}

function newModel(id, name, type) {
  return {
    ...{ id, name, type, description: '<p>Soft washes of ink.</p>', tags: ['style', 'ink'], availability: 'Public' },
    ...{ allowNoCredit: true, allowCommercialUse: ['Image'], allowDerivatives: true, allowDifferentLicense: true },
    ...{ minor: false, sfwOnly: false, poi: false, nsfw: false, nsfwLevel: 1 },
    creator: { username: 'example', image: null },
    modelVersions: [],
  };
}
