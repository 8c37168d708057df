import type { Migration } from 'kysely';
import { library } from './001-library.js';
import { jobs } from './002-jobs.js';
import { gallery } from './003-gallery.js';
import { preferences } from './004-preferences.js';
import { studio } from './005-studio.js';

/** Applied in name order. A released migration is never edited: add the next number. */
export const migrations: Record<string, Migration> = {
  '001-library': library,
  '002-jobs': jobs,
  '003-gallery': gallery,
  '004-preferences': preferences,
  '005-studio': studio,
};
