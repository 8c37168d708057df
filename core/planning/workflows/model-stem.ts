import { withForwardSlashes, withoutExtension } from '../../base/common/model-names.js';

/** How a file's numbers are stored. `nf4` and `svdq` are not here, because the usual loaders cannot read them. */
const PRECISION =
  /(?<![a-z0-9])(?:(?:b?f|fp|mxfp|nvfp|int)(?:4|8|16|32)(?:mixed|scaled|e[45]m[23](?:fn)?)?|e[45]m[23](?:fn)?|scaled|mixed|convrot|gguf|(?:ud[-_])?i?q\d(?:[-_](?:k|[01]|x{0,2}[sml]|nl)(?![a-z0-9]))*)(?![a-z0-9])/g;

/** Encoders and VAEs that are published under more than one name, and the name that the templates use. */
const ALIASES = new Map([
  ['t5v11xxlencoder', 't5xxl'],
  ['umt5xxlencoder', 'umt5xxl'],
  ['umt5xxlenc', 'umt5xxl'],
  ['qwen25vl7binstruct', 'qwen25vl7b'],
  ['qwen3vl4binstruct', 'qwen3vl4b'],
  ['qwen3vl8binstruct', 'qwen3vl8b'],
  ['mistralsmall3224binstruct2506', 'mistral3smallflux2'],
  ['fluxvae', 'ae'],
  ['flux1vae', 'ae'],
  ['fluxae', 'ae'],
  ['fullencodersmalldecoder', 'flux2vae'],
]);

/** What the copies of one model have in common, whatever their folder, precision and format. */
export function stemOf(file: string): string {
  const path = withForwardSlashes(file);
  const name = withoutExtension(path.slice(path.lastIndexOf('/') + 1)).toLowerCase();
  const stem = name.replace(PRECISION, '').replace(/[^\p{L}\p{N}]/gu, '') || name;
  return ALIASES.get(stem) ?? stem;
}

const indexes = new WeakMap<readonly string[], Map<string, string[]>>();

/** The files of a server's list that are copies of `wanted`. */
export function copiesOf(wanted: string, files: readonly string[]): string[] {
  const index = indexes.get(files) ?? new Map<string, string[]>();
  if (!indexes.has(files)) {
    for (const file of files) {
      const stem = stemOf(file);
      index.set(stem, [...(index.get(stem) ?? []), file]);
    }
    indexes.set(files, index);
  }
  return index.get(stemOf(wanted)) ?? [];
}
