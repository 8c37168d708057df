import { readdirSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { withoutExtension } from '../../base/common/model-names.js';

export const SIDECAR = '.metadata.json';
export const CIVITAI_INFO = '.civitai.info';
export const A1111_NOTES = '.json';
/** In LoRA Manager's order, so that both show the same picture. */
export const PREVIEWS = [
  ...['.webp', '.preview.webp', '.preview.png', '.preview.jpeg', '.preview.jpg', '.preview.mp4'],
  ...['.png', '.jpeg', '.jpg', '.mp4', '.gif', '.webm', '.avif', '.jxl', '.example.0.jpeg'],
];
/** What other tools keep beside a model. Troupe only takes it along. */
const OTHERS = ['.txt', '.html', '.yaml', '.sha256', '.cm-info.json'];
export const COMPANIONS = [SIDECAR, CIVITAI_INFO, ...PREVIEWS, A1111_NOTES, ...OTHERS];

/** The names in one folder. */
export interface Siblings {
  exact: Set<string>;
  anyCase: Map<string, string>;
}

export function siblingsOf(names: readonly string[]): Siblings {
  return { exact: new Set(names), anyCase: new Map(names.map((name) => [name.toLowerCase(), name])) };
}

export function readSiblings(path: string): Siblings {
  return siblingsOf(readdirSync(dirname(path)));
}

/** The path of the first such file beside a model: in the exact case if there is one, and else in any. */
export function companionOf(path: string, suffixes: string[], { exact, anyCase }: Siblings): string | undefined {
  const stem = withoutExtension(basename(path));
  const lower = stem.toLowerCase();
  const present = suffixes.filter((suffix) => anyCase.has(lower + suffix));
  const own = present.find((suffix) => exact.has(stem + suffix));
  const name = own ? stem + own : present[0] && anyCase.get(lower + present[0]);
  return name ? join(dirname(path), name) : undefined;
}
