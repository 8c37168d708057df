import type { Migration } from 'kysely';
import { statements } from './statements.js';

export const recipes: Migration = statements();
