import { readdirSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { parse } from 'dotenv';
import { decodeText } from '../common/decode-text.js';
import { UserError } from '../common/errors.js';
import { type Settings, settingsSchema } from './schema.js';

/** Notepad adds `.txt` to the name, and Windows then hides it. */
const FILE_NAMES = ['.env', '.env.txt'];
const MODEL_ROOTS = ['LORA_DIRS', 'CHECKPOINT_DIRS', 'DIFFUSION_MODEL_DIRS', 'EMBEDDING_DIRS'] as const;

/** Reads the environment over the `.env` file of `folder`, and names every problem at once. Values are never echoed. */
export function loadSettings(environment: NodeJS.ProcessEnv, folder: string): Settings {
  const given = [...readEnvFile(folder), ...Object.entries(environment)]
    .map(([name, value]) => [name, value?.trim()])
    .filter(([, value]) => value);
  const parsed = settingsSchema.safeParse(Object.fromEntries(given));
  if (!parsed.success) {
    const problems = new Set(parsed.error.issues.map(({ path, message }) => `  ${String(path[0])} ${message}.`));
    throw new UserError('invalid_settings', ['Fix these settings in .env or the environment:', ...problems].join('\n'));
  }
  const { TROUPE_HOME, TROUPE_LIBRARY } = parsed.data;
  return {
    ...parsed.data,
    ...Object.fromEntries(MODEL_ROOTS.map((name) => [name, parsed.data[name].map((root) => resolve(folder, root))])),
    TROUPE_HOME: resolve(folder, TROUPE_HOME),
    TROUPE_LIBRARY: TROUPE_LIBRARY && resolve(folder, TROUPE_LIBRARY),
  };
}

function readEnvFile(folder: string): [string, string][] {
  const files = readdirSync(folder, { withFileTypes: true }).filter((entry) => !entry.isDirectory());
  const file = FILE_NAMES.flatMap((name) => files.filter((entry) => entry.name.toLowerCase() === name))[0];
  if (!file) return [];
  return Object.entries(parse(decodeText(readFileSync(join(folder, file.name))))).map(([name, value]) => [
    name.toUpperCase(),
    // No setting spans lines, so these were the backslashes of a quoted Windows path such as "C:\new".
    value.replaceAll('\n', '\\n').replaceAll('\r', '\\r'),
  ]);
}
