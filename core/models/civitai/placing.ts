import { link, open, readdir, rm } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { codeOf, UserError } from '../../base/common/errors.js';
import { withoutExtension } from '../../base/common/model-names.js';
import { renamePatiently } from '../../base/common/patient-rename.js';
import { MODEL_TYPES, type ModelType } from '../index/model.js';
import type { Models } from '../index/models.js';

/** At four bytes a character, this leaves room for a suffix and `.metadata.json.partial` within 255 bytes. */
const MAX_STEM_LENGTH = 52;
const MAX_DEPTH = 8;
const RESERVED_ON_WINDOWS = /^(?:con|prn|aux|nul|(?:com|lpt)[\d¹²³]|conin\$|conout\$)(?= *(?:\.|$))/i;
const ROOT_SETTINGS: Record<ModelType, string> = {
  lora: 'LORA_DIRS',
  checkpoint: 'CHECKPOINT_DIRS',
  diffusion_model: 'DIFFUSION_MODEL_DIRS',
  embedding: 'EMBEDDING_DIRS',
};

export interface Destination {
  /** One of the roots. Without it, the first of the model's type. */
  root?: string;
  /** Inside the root. */
  folder?: string;
}

/** Safe on every system, not hidden from a scan, and without the comma that separates LoRAs in a selection. */
export function safeStem(fileName: string): string {
  const stem = withoutExtension(fileName.split(/[\\/]/).at(-1) ?? '');
  return safeName([...stem.toWellFormed().normalize('NFC')].slice(0, MAX_STEM_LENGTH).join('')).replaceAll(',', '_');
}

function safeName(name: string): string {
  const visible = name.replace(/[<>:"|?*\p{Cc}\p{Cf}]/gu, '_').replace(/^[.\s]+|[.\s]+$/g, '');
  return visible.replace(RESERVED_ON_WINDOWS, '$&_') || 'model';
}

/** Refuses what is wrong whatever the model's type turns out to be. */
export function assertDestination(models: Pick<Models, 'roots'>, { root, folder = '' }: Destination): void {
  const parts = folder === '' ? [] : folder.replace(/(?<=.)[\\/]$/, '').split(/[\\/]/);
  if (parts.length > MAX_DEPTH || parts.some((part) => safeName(part) !== part || Buffer.byteLength(part) > 255)) {
    const rule = `up to ${MAX_DEPTH} names that Windows allows, none starting with a dot`;
    throw new UserError('invalid_request', `folder: give a path inside the root, such as styles/ink, of ${rule}.`);
  }
  if (root !== undefined && !MODEL_TYPES.some((type) => models.roots(type).includes(resolve(root)))) {
    throw new UserError('invalid_request', `root: give a folder from ${Object.values(ROOT_SETTINGS).join(', ')}.`);
  }
}

/** Civitai calls diffusion models checkpoints, so either may be sent to a root of the other. */
export function rootFor(models: Pick<Models, 'roots'>, type: ModelType, asked: string | undefined): string {
  const roots = asked === undefined ? models.roots(type) : kindred(type).flatMap((each) => models.roots(each));
  const root = roots.find((each) => asked === undefined || each === resolve(asked));
  if (root) return root;
  const fix = asked === undefined ? 'Set it, and restart Troupe' : 'Choose one of those as the root';
  throw new UserError('invalid_request', `This model belongs in a folder of ${ROOT_SETTINGS[type]}. ${fix}.`);
}

export function kindred(type: ModelType): ModelType[] {
  return type === 'checkpoint' || type === 'diffusion_model' ? ['checkpoint', 'diffusion_model'] : [type];
}

export interface Naming {
  stem: string;
  extension: string;
  /** Added to the stem when that is taken. */
  suffix: string;
  /** Of other models, whose bare names a namesake would make ambiguous. */
  takenStems: string[];
}

/** Moves a finished file to a name that nothing has, in any case, and whose companions would be nobody else's. */
export async function land(partial: string, folder: string, naming: Naming): Promise<string> {
  const { stem, extension, suffix } = naming;
  const fold = (name: string): string => name.normalize('NFC').toLowerCase();
  const beside = (await readdir(folder)).map((name) =>
    name.replace(/(?:\.metadata|\.civitai|\.preview|\.example\.\d+)?\.[^.]+$/i, ''),
  );
  const taken = new Set([...naming.takenStems, ...beside].map(fold));
  for (let attempt = 0; ; attempt++) {
    const candidate = [stem, attempt > 0 && suffix, attempt > 1 && attempt].filter(Boolean).join('-');
    const path = join(folder, candidate + extension);
    if (!taken.has(fold(candidate)) && (await moveIfFree(partial, path))) return path;
  }
}

async function moveIfFree(from: string, to: string): Promise<boolean> {
  try {
    // Unlike a rename, a link fails when the name is taken.
    await link(from, to).catch(async (error: unknown) => {
      if (codeOf(error) === 'EEXIST') throw error;
      // exFAT and many shares have no links, so there an empty file holds the name.
      await (await open(to, 'wx')).close();
      await renamePatiently(from, to).catch(async (failure: unknown) => {
        await rm(to, { force: true });
        throw failure;
      });
    });
  } catch (error) {
    if (codeOf(error) === 'EEXIST') return false;
    throw error;
  }
  await rm(from, { force: true });
  return true;
}
