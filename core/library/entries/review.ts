import type { FolderItem } from '../../base/common/files.js';
import { filesUnder } from '../../base/common/files.js';
import { isObject, objectOf, textOf } from '../../base/common/loose.js';
import type { Catalogue } from './catalogue.js';
import type { Entry } from './entry.js';
import { KIND_NAMES, KINDS } from './kinds.js';
import { hasExtensionOf, isClutter, kindOfFolder } from './layout.js';
import type { Problem } from './problem.js';
import { missingWildcard } from './problem.js';
import { withoutRemarks } from './template.js';
import { matchWildcards, promptTextsOf, wildcardsIn } from './wildcard-names.js';

/** Folders at the top of a library that other parts of Troupe read. */
const READ_ELSEWHERE = ['locales', 'llm'];

/** What is no fault, but is seldom meant. */
export interface Note {
  file: string;
  cause: string;
  type: 'unread' | 'empty';
}

/** The checks that are too slow for every change to the library. */
export async function reviewLibrary(
  folder: string,
  catalogue: Catalogue,
): Promise<{ problems: Problem[]; notes: Note[] }> {
  return {
    problems: missingInWildcards(catalogue),
    notes: [...(await unreadFiles(folder, catalogue)), ...emptyEntries(catalogue)],
  };
}

function missingInWildcards(catalogue: Catalogue): Problem[] {
  const names = catalogue.wildcardNames();
  return names.flatMap((from) => {
    const named = new Set(catalogue.wildcard(from)?.map(withoutRemarks).flatMap(wildcardsIn));
    const missing = [...named].filter((name) => matchWildcards(name, names, from).length === 0);
    return missing.map((name) => missingWildcard(catalogue.wildcardFile(from), name));
  });
}

async function unreadFiles(folder: string, catalogue: Catalogue): Promise<Note[]> {
  const known = new Set([...catalogue.list('character'), ...catalogue.problems].map(({ file }) => file));
  const notes: Note[] = [];
  const walk = { followLinks: true, skip: ({ entry }: FolderItem) => isClutter(entry.name), onError: () => undefined };
  for await (const { name: file } of filesUnder(folder, walk)) {
    const [top = '', ...rest] = file.split('/');
    const kind = rest.length > 0 ? kindOfFolder(top) : undefined;
    // A picture among the characters is read only if it holds a card.
    const isRead = kind === 'character' && /\.png$/i.test(file) ? known.has(file) : kind && hasExtensionOf(kind, file);
    if (isRead || (rest.length > 0 && READ_ELSEWHERE.includes(top.toLowerCase()))) continue;
    const why = kind ? `it is no kind of file that ${top}/ holds` : 'it is in no folder that Troupe knows';
    const fix = /^styles\.csv$/i.test(file) ? ' Give it to "troupe library import".' : '';
    notes.push({ file, cause: `This is not read, because ${why}.${fix}`, type: 'unread' });
  }
  return notes.sort((a, b) => (a.file < b.file ? -1 : 1));
}

function emptyEntries(catalogue: Catalogue): Note[] {
  const worded = KIND_NAMES.filter((kind) => kind !== 'checkpoint' && kind !== 'preset');
  const hasText = (entry: Entry): boolean =>
    [...promptTextsOf(entry), textOf(objectOf(entry.data.lora).lora_name)].some(Boolean) ||
    Object.values(objectOf(entry.data.wardrobe)).some(isObject);
  return worded.flatMap((kind) => {
    const [key = kind === 'look' ? 'positive' : 'prompt'] = Object.keys(KINDS[kind].sections);
    const cause = `This gives no prompt text. Write some under "${key}".`;
    return catalogue
      .list(kind)
      .flatMap((entry) => (hasText(entry) ? [] : { file: entry.file, cause, type: 'empty' as const }));
  });
}
