import { realpathSync, statSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { basename, join, relative } from 'node:path';
import { decodeText } from '../../base/common/decode-text.js';
import { codeOf, UserError } from '../../base/common/errors.js';
import { isInside } from '../../base/common/files.js';
import { isObject, listOf, objectOf, textOf } from '../../base/common/loose.js';
import { matchModelName, withForwardSlashes, withoutExtension } from '../../base/common/model-names.js';
import { paced } from '../../base/common/pace.js';
import type { Database } from '../../base/db/database.js';
import { phrase } from '../../base/i18n/phrases.js';
import type { Settings } from '../../base/settings/schema.js';
import type { Entry } from '../../library/entries/entry.js';
import { KIND_NAMES, KINDS } from '../../library/entries/kinds.js';
import type { Library } from '../../library/entries/library.js';
import { scanFolder } from '../../library/entries/scan.js';
import { WEIGHTS } from '../../library/renames/model-text.js';
import { entrySubject } from '../../library/renames/move.js';
import type { Mention, Renames } from '../../library/renames/renames.js';
import { Records } from '../../rendering/queue/records.js';
import { readIfThere } from './disk.js';
import { referrersOf } from './referrers.js';

const MAX_NAMED_USERS = 5;
/** An operator cannot mend a member's own defaults and presets, so those do not stand in the way. */
const SHARED_MENTIONS: Mention['type'][] = ['server', 'schedule', 'pool'];
const LORA_TAG = /<lora:([^<>]*)>/gi;
/** With its text or its list. The file may be too broken to parse. */
const MODEL_KEY = /"(?:lora|lora_name|checkpoint|checkpoint_path|checkpoint_id)"\s*:\s*(?:"([^"\n]*)|\[([^\]]*))/g;

export interface ModelFileOptions {
  library: Library;
  db: Database;
  renames: Renames;
  settings: Pick<Settings, 'LORA_DIRS' | 'CHECKPOINT_DIRS' | 'DIFFUSION_MODEL_DIRS' | 'TROUPE_CHECKPOINT'>;
}

export interface ModelFile {
  name: string;
  /** Where the name leads, which may be a link. */
  path: string;
  real: string;
  roots: string[];
}

/** The model file of `entry`, if it may be deleted. `trashed` are the files in the trash, which may yet come back. */
export async function deletableModel(entry: Entry, trashed: string[], options: ModelFileOptions): Promise<ModelFile> {
  const model = locate(entry, options.settings);
  const users = await usersOf(model, entry, trashed, options);
  if (users.length === 0) return model;
  const named = users.slice(0, MAX_NAMED_USERS).join(', ');
  throw new UserError('conflict', phrase('editing.model.used', { name: model.name, users: named }));
}

export async function deleteModel({ path, real }: ModelFile): Promise<void> {
  await rm(real).catch((error: unknown) => {
    const code = codeOf(error) ?? '';
    throw new UserError('unavailable', phrase('editing.model.notDeleted', { code }), { cause: error });
  });
  // A link that is left over does no harm, and the model cannot be put back.
  await rm(path, { force: true }).catch(() => undefined);
}

export function loraOf({ kind, data }: Entry): string {
  return KINDS[kind].hasLora ? textOf(objectOf(data.lora).lora_name) : '';
}

function locate(entry: Entry, settings: ModelFileOptions['settings']): ModelFile {
  const { idIsPath } = KINDS[entry.kind];
  const name = withForwardSlashes(idIsPath ? entry.id : loraOf(entry));
  if (!name) throw new UserError('invalid_request', phrase('editing.model.none'));
  const keys = idIsPath ? (['CHECKPOINT_DIRS', 'DIFFUSION_MODEL_DIRS'] as const) : (['LORA_DIRS'] as const);
  const roots = keys.flatMap((key) => settings[key]).flatMap((root) => realOf(root) ?? []);
  const isInRoots = (path: string | undefined): boolean => roots.some((root) => path && isInside(root, path));
  const found = roots.flatMap((root) => {
    const path = join(root, name);
    const real = realOf(path);
    return real ? [{ name, path, real, roots }] : [];
  });
  if (new Set(found.map(({ real }) => real)).size > 1) {
    throw new UserError('conflict', phrase('editing.model.several', { name }));
  }
  const [model] = found;
  const isModel = model && withoutExtension(model.real) !== model.real && statSync(model.real).isFile();
  if (isModel && isInRoots(model.real) && isInRoots(realOf(join(model.path, '..')))) return model;
  throw new UserError('conflict', phrase('editing.model.notFound', { name, settings: keys.join(', ') }));
}

async function usersOf(
  model: ModelFile,
  owner: Entry,
  trashed: string[],
  options: ModelFileOptions,
): Promise<string[]> {
  const { library, db, settings, renames } = options;
  const catalogue = library.current();
  const isCheckpoint = KINDS[owner.kind].idIsPath;
  const spellings = [model.name, ...model.roots.map((root) => relative(root, model.real))];
  const isIt = (name: string): boolean =>
    name !== '' &&
    (matchModelName(name, spellings).length > 0 ||
      model.roots.some((root) => realOf(join(root, withForwardSlashes(name))) === model.real));
  const own = entrySubject(catalogue, owner);
  const isNamedBy = (name: string): boolean => isIt(name) || (isCheckpoint && own.isNamedBy(name));
  const fileNames = [model.path, model.real].map((path) => basename(path).toLowerCase());
  const isMentionedIn = (text: string): boolean =>
    fileNames.some((name) => text.toLowerCase().includes(name)) ||
    modelNamesIn(text).some(isNamedBy) ||
    (!isCheckpoint && loraTagsIn(text).some(isIt));

  const users = new Set(isCheckpoint ? referrersOf(catalogue, owner).map(({ entry }) => entry.file) : []);
  const entries = KIND_NAMES.flatMap((kind) => catalogue.list(kind));
  await paced(entries, (entry) => {
    if (entry.file !== owner.file && (isCheckpoint ? checkpointsIn : lorasIn)(entry).some(isIt)) users.add(entry.file);
  });
  // Workflows, wildcards, and files that are broken or left out as duplicates can only be searched as text.
  const loaded = new Set(entries.map(({ file }) => file));
  const others = (await scanFolder(library.folder)).files.map(({ path }) => path).filter((path) => !loaded.has(path));
  await paced([...others, ...trashed], (file) => {
    const bytes = readIfThere(join(library.folder, file));
    if (bytes && isMentionedIn(decodeText(bytes))) users.add(file);
  });
  const preferred = settings.TROUPE_CHECKPOINT ?? '';
  if (isCheckpoint && (isIt(preferred) || catalogue.find('checkpoint', preferred)?.id === owner.id)) {
    users.add('TROUPE_CHECKPOINT');
  }
  const kind = isCheckpoint ? 'checkpoint' : 'lora';
  // With no spellings, a server's lists of what is hidden or visible do not count as a use.
  const mentions = await renames.mentions({ kind, id: model.name, spellings: [], isNamedBy, isOneName: isNamedBy });
  for (const { type, id } of mentions) if (SHARED_MENTIONS.includes(type)) users.add(`${type} ${id}`);
  const jobId = await new Records(db).unfinishedJobWith(basename(model.path));
  return [...users, ...(jobId ? [`job ${jobId}`] : [])];
}

function lorasIn(entry: Entry): string[] {
  if (entry.kind !== 'preset') return [loraOf(entry)];
  const listed = listOf(entry.data.lora).flatMap((text) => [text, ...text.split(',')]);
  const tagged = loraTagsIn(textOf(entry.data.lora) + textOf(entry.data.prompt));
  return [...listed.map((name) => name.replace(WEIGHTS, '').trim()), ...tagged];
}

function checkpointsIn({ kind, id, data }: Entry): string[] {
  if (kind !== 'preset') return kind === 'checkpoint' ? [id] : [];
  const choices = [data.checkpoint].flat();
  return choices.flatMap((choice) => (isObject(choice) ? Object.values(choice) : [choice])).flatMap(listOf);
}

function modelNamesIn(json: string): string[] {
  return [...json.matchAll(MODEL_KEY)]
    .flatMap(([, text, list = '']) => text ?? list.split('"'))
    .flatMap((text) => [text, ...text.split(',')])
    .map((name) =>
      name
        .replace(/\\[\\/]/g, '/')
        .replace(WEIGHTS, '')
        .trim(),
    );
}

function loraTagsIn(text: string): string[] {
  return [...text.matchAll(LORA_TAG)].map(([, inside = '']) => inside.replace(WEIGHTS, '').trim());
}

function realOf(path: string): string | undefined {
  try {
    return realpathSync.native(path);
  } catch {
    return undefined;
  }
}
