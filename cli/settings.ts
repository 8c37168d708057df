import { loadSettings } from '../core/base/settings/load.js';
import type { Settings } from '../core/base/settings/schema.js';

/** Read only when a command runs, so that `--help` works whatever `.env` holds. */
export function settings(): Settings {
  return loadSettings(process.env, process.cwd());
}
