import { resolve } from 'node:path';
import { UserError } from '../common/errors.js';
import { readEnvFile } from './env-file.js';
import { type Settings, settingsSchema } from './schema.js';

export const MODEL_ROOTS = ['LORA_DIRS', 'CHECKPOINT_DIRS', 'DIFFUSION_MODEL_DIRS', 'EMBEDDING_DIRS'] as const;

/** The environment over the `.env` file of `folder`, unchecked. An empty value counts as none. */
export function givenSettings(environment: NodeJS.ProcessEnv, folder: string): Record<string, string | undefined> {
  const given = [...readEnvFile(folder), ...Object.entries(environment)].map(([name, value]) => [name, value?.trim()]);
  return Object.fromEntries(given.filter(([, value]) => value));
}

/** Names every problem at once. Values are never echoed. */
export function loadSettings(environment: NodeJS.ProcessEnv, folder: string): Settings {
  const parsed = settingsSchema.safeParse(givenSettings(environment, folder));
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
