import { parse as parseYaml, YAMLParseError } from 'yaml';
import { messageOf } from '../../base/common/errors.js';
import { isObject, objectOf } from '../../base/common/loose.js';
import { decodeFile } from './decode-file.js';
import { nameOfFile } from './layout.js';
import { parseLenientJson } from './lenient-json.js';
import { LIBRARY_LIMITS } from './limits.js';
import { BrokenFile } from './problem.js';

/** The lines of a text file, or the lists of a YAML or JSON file by the path of keys that leads to each. */
export type WildcardContent = readonly string[] | Record<string, readonly string[]>;

/** Throws `BrokenFile`. */
export function parseWildcard(path: string, bytes: Buffer): WildcardContent {
  const text = decodeFile(bytes);
  const tree = /\.txt$/i.test(path) ? text.split('\n') : (/\.json$/i.test(path) ? parseLenientJson : readYaml)(text);
  const content = Array.isArray(tree) ? linesOf(tree) : Object.fromEntries(listsIn(objectOf(tree)));
  if (Object.keys(content).length > 0) return content;
  throw new BrokenFile('The wildcard has no choices. Write one a line, or delete it.', 1);
}

/** The wildcards of a file, by name. The keys of a YAML or JSON file stand in the place of its own name. */
export function wildcardsOfFile(path: string, content: WildcardContent): [string, readonly string[]][] {
  const name = nameOfFile(path);
  if (Array.isArray(content)) return [[name, content]];
  return Object.entries(content).map(([keys, lines]) => [name.replace(/[^/]*$/, '') + keys, lines]);
}

function readYaml(text: string): unknown {
  try {
    // Every value is text in this schema, so `1980` and `no` stay as they are.
    return parseYaml(text, { schema: 'failsafe', uniqueKeys: false, logLevel: 'error' });
  } catch (error) {
    const line = error instanceof YAMLParseError ? error.linePos?.[0].line : undefined;
    throw new BrokenFile(
      `The YAML cannot be read: ${messageOf(error).split(/ at line |\n/)[0]}. Mend it, or delete it.`,
      line,
    );
  }
}

function listsIn(tree: Record<string, unknown>, keys: string[] = []): [string, string[]][] {
  if (keys.length > LIBRARY_LIMITS.nesting)
    throw new BrokenFile(`The lists are nested over ${LIBRARY_LIMITS.nesting} deep. Flatten them.`);
  return Object.entries(tree).flatMap(([key, value]) => {
    if (isObject(value)) return listsIn(value, [...keys, key]);
    const lines = linesOf([value].flat());
    return lines.length > 0 ? [[[...keys, key].join('/'), lines]] : [];
  });
}

function linesOf(items: unknown[]): string[] {
  const texts = items.flatMap((item) => (typeof item === 'string' || typeof item === 'number' ? String(item) : []));
  return texts.map((text) => text.replace(/^[ \t]*#.*$/gm, '').trim()).filter(Boolean);
}
