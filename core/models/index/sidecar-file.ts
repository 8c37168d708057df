import { readFileSync, statSync } from 'node:fs';
import { basename } from 'node:path';
import { decodeText } from '../../base/common/decode-text.js';
import { codeOf, UserError } from '../../base/common/errors.js';
import { arrayOf, booleanOf, isObject, jsonIn, numberOf, objectOf, stringOf } from '../../base/common/loose.js';
import { withForwardSlashes } from '../../base/common/model-names.js';
import { parseLenientJson } from '../../library/entries/lenient-json.js';
import { BrokenFile } from '../../library/entries/problem.js';
import { A1111_NOTES, CIVITAI_INFO, companionOf, SIDECAR, type Siblings } from './companions.js';
import type { Model, Sidecar } from './model.js';
import { wordsOf } from './model-values.js';
import { stemOf } from './records.js';

const MAX_BYTES = 8 * 2 ** 20;

/** The sidecar as it is on disk, filled from `.civitai.info` where it lacks Civitai's part. Throws a UserError. */
export function readSidecar({ path, size }: { path: string; size: number }, siblings: Siblings): Sidecar {
  const [own, info] = [SIDECAR, CIVITAI_INFO].map((suffix) => companionOf(path, [suffix], siblings));
  const sidecar: Sidecar = own ? readObject(own) : {};
  if (!info || Object.keys(objectOf(sidecar.civitai)).length > 0) return sidecar;
  const civitai = readObject(info);
  // A version has several files, and the one here need not be the primary one.
  const published = arrayOf(civitai.files)
    .map(objectOf)
    .find(({ sizeKB }) => Math.abs((numberOf(sizeKB) ?? -1) * 1024 - size) < 2);
  const sha256 = stringOf(sidecar.sha256) ?? stringOf(objectOf(published?.hashes).SHA256);
  return { ...sidecar, civitai, ...(sha256 && { sha256 }) };
}

/** What somebody typed into A1111's card of a model. Other tools use that file's name too, so a fault in it is none. */
export function readA1111Notes(path: string, siblings: Siblings): Record<string, unknown> {
  const file = companionOf(path, [A1111_NOTES], siblings);
  try {
    return file ? readObject(file) : {};
  } catch {
    return {};
  }
}

function readObject(path: string): Record<string, unknown> {
  const refusal = (cause: string): UserError => new UserError('conflict', `${basename(path)} cannot be read. ${cause}`);
  try {
    const stats = statSync(path);
    if (!stats.isFile() || stats.size > MAX_BYTES) throw refusal('It must be a file of at most 8 MB.');
    const text = decodeText(readFileSync(path));
    const value = text.trim() && (jsonIn(text) ?? parseLenientJson(text));
    if (isObject(value)) return value;
    throw refusal('It must hold one object in { }. Mend or remove it.');
  } catch (error) {
    if (error instanceof BrokenFile) throw refusal(`Line ${error.line}: ${error.message}`);
    throw error instanceof UserError ? error : refusal(`Check its permissions (${codeOf(error)}).`);
  }
}

/** Each gives a value of the type that LoRA Manager's schema demands, or undefined to leave the key out. */
type Coercions = Record<string, (value: unknown) => unknown>;

const string = (value: unknown): unknown =>
  typeof value === 'number' ? String(value) : typeof value === 'string' ? value : undefined;
const whole = (value: unknown): unknown =>
  [numberOf(value)].find((number) => Number.isInteger(number) && Number(number) >= 0);
const strings = (value: unknown): unknown =>
  Array.isArray(value) && value.every((each) => typeof each === 'string') ? value : wordsOf(value);
const objects = (value: unknown): unknown => arrayOf(value).filter(isObject);
const all = (keys: string[], coerce: Coercions[string]): Coercions =>
  Object.fromEntries(keys.map((key) => [key, coerce]));

const VERSION: Coercions = {
  ...all(['id', 'modelId'], whole),
  ...all(['name', 'description', 'baseModel', 'type'], string),
  ...all(['customImages', 'files', 'images'], objects),
  trainedWords: strings,
  creator: objectOf,
  model: (model) => coerced(model, { name: string, description: string, tags: strings }),
};
const TOP: Coercions = {
  ...all(['notes', 'modelDescription', 'sub_type'], string),
  ...all(['from_civitai', 'civitai_deleted', 'favorite', 'exclude', 'db_checked', 'skip_metadata_refresh'], booleanOf),
  preview_nsfw_level: whole,
  last_checked_at: numberOf,
  tags: strings,
  usage_tips: (tips) => (isObject(tips) ? JSON.stringify(tips) : string(tips)),
  metadata_source: (source) => ['civitai_api', 'civarchive', 'archive_db'].find((known) => known === source) ?? null,
  civitai: (version) => coerced(version, VERSION),
};

function coerced(value: unknown, coercions: Coercions): Record<string, unknown> {
  const object = { ...objectOf(value) };
  for (const [key, coerce] of Object.entries(coercions)) if (key in object) object[key] = coerce(object[key]);
  return object;
}

/** The text of a sidecar with all that LoRA Manager needs: it skips a model whose sidecar it cannot load. */
export function sidecarText(sidecar: Sidecar, model: Model & { path: string; sha256: string }): string {
  const complete = {
    ...coerced(sidecar, TOP),
    file_name: stemOf(model.name),
    model_name: stringOf(sidecar.model_name) ?? model.displayName,
    file_path: withForwardSlashes(model.path),
    size: model.size,
    modified: numberOf(sidecar.modified) ?? Date.now() / 1000,
    sha256: model.sha256,
    hash_status: 'completed',
    base_model: stringOf(sidecar.base_model) ?? model.baseModel ?? 'Unknown',
    preview_url: withForwardSlashes(model.preview?.path ?? ''),
    ...(model.type !== 'lora' && { sub_type: stringOf(sidecar.sub_type) ?? model.type }),
    ...(model.autov3 && { autov3: model.autov3 }),
  };
  return `${JSON.stringify(complete, null, 2)}\n`;
}

/** `changes` laid over `sidecar`. Null removes a key. */
export function withChanges(sidecar: Sidecar, changes: Sidecar = {}): Sidecar {
  return Object.fromEntries(
    Object.entries({ ...sidecar, ...structuredClone(changes) }).filter(([key]) => changes[key] !== null),
  );
}

export function changesBetween(before: Sidecar, after: Sidecar): Sidecar {
  const keys = Object.keys({ ...before, ...after });
  const changed = keys.filter((key) => JSON.stringify(before[key]) !== JSON.stringify(after[key]));
  return Object.fromEntries(changed.map((key) => [key, after[key] ?? null]));
}
