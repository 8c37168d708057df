import type { Migration } from 'kysely';
import { library } from './001-library.js';
import { jobs } from './002-jobs.js';

/** Applied in name order. A released migration is never edited: add the next number. */
export const migrations: Record<string, Migration> = {
  '001-library': library,
  '002-jobs': jobs,
};
