import type { Migration } from 'kysely';
import { statements } from './statements.js';

export const drafts: Migration = statements();
