import { withCleanup } from '../../app/cleanup.js';
import type { Settings } from '../../core/base/settings/schema.js';
import { readBounded } from '../../core/curation/recipes/import-files.js';
import { type JsonFlag, printable, report } from '../output.js';
import { type Reached, reachInstance } from '../reach-instance.js';

export const RECIPES = '/api/v1/recipes';

export function withInstance<T>(settings: Settings, work: (reached: Reached) => Promise<T>): Promise<T> {
  return withCleanup(async (cleanup) => work(await reachInstance(settings, cleanup)));
}

/** Undefined when `recipe` is the id of a stored one. */
export async function fileNamed(recipe: string): Promise<Buffer | undefined> {
  return /^[\da-f-]{36}$/i.test(recipe) ? undefined : readBounded(recipe);
}

export function reportLines(flags: JsonFlag, data: unknown, lines: string[]): void {
  report(flags, data, () => lines.map(printable));
}
