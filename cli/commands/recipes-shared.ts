import { withCleanup } from '../../app/cleanup.js';
import type { Settings } from '../../core/base/settings/schema.js';
import { readBounded } from '../../core/curation/recipes/import-files.js';
import { type JsonFlag, report } from '../output.js';
import { type Reached, reachInstance } from '../reach-instance.js';

export const RECIPES = '/api/v1/recipes';

export function withInstance<T>(settings: Settings, work: (reached: Reached) => Promise<T>): Promise<T> {
  return withCleanup(async (cleanup) => work(await reachInstance(settings, cleanup)));
}

/** Undefined when `recipe` is the id of a stored one. */
export async function fileNamed(recipe: string): Promise<Buffer | undefined> {
  return /^[\da-f-]{36}$/i.test(recipe) ? undefined : readBounded(recipe);
}

/** The text comes from other people's files, and must not steer the terminal. */
export function printable(line: string): string {
  return line.replace(/\p{Cc}/gu, ' ');
}

export function reportLines(flags: JsonFlag, data: unknown, lines: string[]): void {
  report(flags, data, () => lines.map(printable));
}
