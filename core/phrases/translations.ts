import type { Log } from '../common/log.js';
import type { Translation } from './phrasebook.js';

export async function loadTranslations(_libraryFolder: string, _log: Log): Promise<Map<string, Translation>> {
  return new Map();
}
