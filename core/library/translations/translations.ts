import { readdir, readFile, stat } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { codeOf, messageOf } from '../../base/common/errors.js';
import type { Log } from '../../base/common/log.js';
import { isObject } from '../../base/common/loose.js';
import type { Translation } from '../../base/i18n/phrasebook.js';
import { decodeFile } from '../entries/decode-file.js';
import { isClutter } from '../entries/layout.js';
import { parseLenientJson } from '../entries/lenient-json.js';
import { MEGABYTE } from '../entries/limits.js';
import { BrokenFile } from '../entries/problem.js';
import { checkTranslation } from './check-translation.js';

const FILE_NAME = /^([a-z]{2,3}(?:[-_][a-z\d]{2,4})?)\.json(?:\.txt)?$/i;
const MAX_FAULTS_LOGGED = 20;

/** Reads `locales/` in the library, by locale in lower case. What cannot be used is logged and stays English. */
export async function loadTranslations(libraryFolder: string, log: Log): Promise<Map<string, Translation>> {
  const translations = new Map<string, Translation>();
  for (const path of await localeFiles(libraryFolder, log)) {
    try {
      const locale = FILE_NAME.exec(basename(path))?.[1]?.toLowerCase().replace('_', '-');
      if (!locale) throw new BrokenFile('Name it after its locale, such as de.json or pt-BR.json.');
      if (translations.has(locale)) throw new BrokenFile(`Another file already holds "${locale}". Remove one.`);
      const { faults, ...translation } = checkTranslation(await readJson(path));
      for (const fault of faults.slice(0, MAX_FAULTS_LOGGED)) log.warn(`${path}: ${fault} It was left out.`);
      if (faults.length > MAX_FAULTS_LOGGED) log.warn(`${path}: ${faults.length} phrases were left out in all.`);
      translations.set(locale, translation);
    } catch (error) {
      const line = error instanceof BrokenFile && error.line ? `:${error.line}` : '';
      log.warn(`${path}${line}: ${messageOf(error)} This translation is not used.`);
    }
  }
  return translations;
}

async function localeFiles(libraryFolder: string, log: Log): Promise<string[]> {
  async function list(folder: string, wanted: RegExp): Promise<string[]> {
    const names = await readdir(folder).catch((error: unknown) => {
      if (codeOf(error) !== 'ENOENT') log.warn(`${folder} cannot be searched for translations (${codeOf(error)}).`);
      return [];
    });
    return names.flatMap((name) => (wanted.test(name) && !isClutter(name) ? join(folder, name) : [])).sort();
  }
  const folders = await list(libraryFolder, /^locales$/i);
  // Notepad adds `.txt` to the name, and Windows then hides it.
  return (await Promise.all(folders.map((folder) => list(folder, /\.json(\.txt)?$/i)))).flat();
}

async function readJson(path: string): Promise<Record<string, unknown>> {
  if ((await stat(path)).size > MEGABYTE) throw new BrokenFile('The file is over 1 MB, which no translation needs.');
  const json = parseLenientJson(decodeFile(await readFile(path)));
  if (!isObject(json)) throw new BrokenFile('The file must hold one object, as "troupe locale" prints it.');
  return json;
}
