import { createHash } from 'node:crypto';
import { posix } from 'node:path';
import { withoutExtension } from '../../base/common/model-names.js';
import { architectureOfLabel, settleArchitecture, type TensorFacts } from '../../planning/families/recognise.js';
import type { Model, ModelHashes, ModelType } from './model.js';
import { factsOfSidecar, type SidecarFacts } from './sidecar-facts.js';

/** What a model file says about itself. */
export interface HeaderFacts extends TensorFacts {
  /** Of the family descriptors that it was read with. */
  stamp?: number;
  /** The architecture in a record from before `stamp`, which counts until the file can be read again. */
  family?: string;
  /** Told by its metadata, in Civitai's words. */
  baseModel?: string;
  title?: string;
  triggers?: string[];
  trainingTags?: string[];
  autov3?: string;
  broken?: string;
}

/** What the last scan found out about one file. */
export interface FileRecord {
  id: string;
  type: ModelType;
  root: string;
  /** Tells the root's folder from an empty mount point at the same path. */
  rootStamp: string;
  name: string;
  path: string;
  size: number;
  modifiedAt: number;
  offline?: boolean;
  header: HeaderFacts;
  /** Changes whenever a file beside it does. */
  companionStamp: string;
  sidecar?: SidecarFacts;
  previewPath?: string;
  warning?: string;
  hashes?: ModelHashes;
  /** The sidecar's hash, once the file is known to have changed since it was taken. */
  staleSha256?: string;
}

export interface ModelSources {
  id: string;
  type: ModelType;
  name: string;
  file?: FileRecord;
  header?: HeaderFacts;
  sidecar?: SidecarFacts;
  previewPath?: string;
  servers: string[];
}

const NO_SIDECAR = factsOfSidecar({});

/** Made from the name, so that a model keeps its id when its folder becomes a root. */
export function newModelId(type: ModelType, name: string, isTaken: (id: string) => boolean): string {
  for (let attempt = 0; ; attempt++) {
    const id = createHash('sha256').update(`${type}:${attempt}:${name}`).digest('hex').slice(0, 16);
    if (!isTaken(id)) return id;
  }
}

export function stemOf(name: string): string {
  return withoutExtension(posix.basename(name));
}

export function describeModel(sources: ModelSources): Model {
  const { id, type, name, file, servers, header = {}, sidecar = NO_SIDECAR, previewPath } = sources;
  const architecture = settleArchitecture(header.architecture ?? header.family, sidecar.baseModel ?? header.baseModel);
  const fits = (label: string | undefined): boolean =>
    !!label && (architectureOfLabel(label) ?? architecture) === architecture;
  const labels = [sidecar.baseModel, header.baseModel].filter(fits);
  // A header names the architecture's first model, whatever has been made of that since.
  const label = labels.find((each) => each === sidecar.baseModel || each !== architecture?.baseModel);
  const isOfThisFile = !file || (sidecar.sha256 !== file.staleSha256 && (sidecar.size || file.size) === file.size);
  return {
    id,
    type,
    name,
    path: file?.path ?? null,
    root: file?.root ?? null,
    size: file?.size ?? null,
    offline: file?.offline ?? false,
    displayName: sidecar.displayName ?? header.title ?? stemOf(name),
    baseModel: labels[0] ?? architecture?.baseModel ?? null,
    family: architecture?.id ?? null,
    clues: { marks: header.marks, label },
    triggers: sidecar.triggers ?? header.triggers ?? [],
    trainingTags: header.trainingTags ?? [],
    tags: sidecar.tags,
    strength: sidecar.strength ?? null,
    clipStrength: sidecar.clipStrength ?? null,
    strengthRange: sidecar.strengthRange ?? null,
    sha256: file?.hashes?.sha256 ?? (isOfThisFile ? sidecar.sha256 : null) ?? null,
    autov3: file?.hashes?.autov3 ?? null,
    claimedAutov3: header.autov3 ?? (isOfThisFile ? sidecar.autov3 : null) ?? null,
    civitaiModelId: sidecar.modelId ?? null,
    civitaiVersionId: sidecar.versionId ?? null,
    licence: sidecar.licence,
    flags: sidecar.flags,
    preview: previewPath ? { path: previewPath, level: sidecar.previewLevel } : null,
    favourite: sidecar.favourite,
    notes: sidecar.notes,
    excluded: sidecar.excluded,
    broken: header.broken ?? null,
    warning: file?.warning ?? null,
    servers,
  };
}
