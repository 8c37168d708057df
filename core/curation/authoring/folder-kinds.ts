import { messageOf } from '../../base/common/errors.js';
import { isObject, listOf, textOf } from '../../base/common/loose.js';
import { withForwardSlashes } from '../../base/common/model-names.js';
import { KINDS, type Kind, LORA_KINDS } from '../../library/entries/kinds.js';
import { parseLenientJson } from '../../library/entries/lenient-json.js';
import { BrokenFile } from '../../library/entries/problem.js';
import { readLlmFile, unusable } from './overrides.js';

const FILE = 'folders.json';

/** Gives the kind for a LoRA's name. The listed folder nearest to the file decides. */
export async function loadFolderKinds(libraryFolder: string): Promise<(name: string) => Kind | undefined> {
  const folders = Object.entries(parse(await readLlmFile(libraryFolder, FILE))).map(([folder, value]) => {
    const named = textOf(value).toLowerCase();
    const kind = LORA_KINDS.find((kind) => [kind, KINDS[kind].plural].includes(named));
    if (kind || value === null) return { key: keyOf(folder), kind };
    throw unusable(FILE, `"${folder}" must be null or one of ${LORA_KINDS.join(', ')}.`);
  });
  folders.sort((a, b) => b.key.length - a.key.length);
  return (name) => {
    const parts = name.split('/');
    for (let depth = parts.length - 1; depth > 0; depth--) {
      const path = keyOf(parts.slice(0, depth).join('/'));
      const found = folders.find(({ key }) => path.endsWith(key));
      if (found) return found.kind;
    }
    return undefined;
  };
}

function parse(text: string): Record<string, unknown> {
  if (text.startsWith('```')) throw unusable(FILE, 'It is inside a code fence. Delete the ``` lines.');
  try {
    const json = parseLenientJson(text);
    if (isObject(json)) return json;
  } catch (error) {
    const line = error instanceof BrokenFile && error.line ? `Line ${error.line}: ` : '';
    throw unusable(FILE, line + messageOf(error));
  }
  throw unusable(FILE, 'It must be one object, such as {"Poses": "action"}.');
}

function keyOf(folder: string): string {
  return `/${listOf(withForwardSlashes(folder).split('/')).join('/')}`.normalize('NFC').toLowerCase();
}
