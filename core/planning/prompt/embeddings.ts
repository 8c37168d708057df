import { withForwardSlashes, withoutExtension } from '../../base/common/model-names.js';
import { truncate } from '../../base/common/text.js';
import type { Sentence } from '../../base/i18n/phrases.js';
import { phrase } from '../../base/i18n/phrases.js';

const WORD = /(?<![^\s,(])(embedding:)?([^\s,():]+)/g;

const knownNames = new WeakMap<readonly string[], Map<string, string>>();

/**
 * Marks the bare names of installed embeddings as ComfyUI needs them, and leaves out a marked one that no server has.
 * `installed` is undefined while that is unknown.
 */
export function withEmbeddings(
  text: string,
  installed: readonly string[] | undefined,
  warn: (sentence: Sentence) => void,
): string {
  if (!installed || (installed.length === 0 && !text.includes('embedding:'))) return text;
  const files = knownNames.get(installed) ?? byName(installed);
  knownNames.set(installed, files);
  return text.replace(WORD, (word, mark: string | undefined, name: string) => {
    if (!mark && name === 'embedding') return word;
    const file = files.get(withForwardSlashes(mark ? withoutExtension(name) : name).toLowerCase());
    if (file) return mark && /[\\/]/.test(name) ? word : `embedding:${file}`;
    if (mark) warn(phrase('syntax.noEmbedding', { name: truncate(name, 60) }));
    return mark ? '' : word;
  });
}

/** By path, and by the name alone. ComfyUI cannot be asked for one with a space in its path. */
function byName(installed: readonly string[]): Map<string, string> {
  const paths = installed.map((file) => withoutExtension(withForwardSlashes(file))).filter((path) => !/\s/.test(path));
  const keyed = (keyOf: (path: string) => string): [string, string][] =>
    paths.map((path) => [keyOf(path).toLowerCase(), path]);
  return new Map([...keyed((path) => path.slice(path.lastIndexOf('/') + 1)), ...keyed((path) => path)]);
}
