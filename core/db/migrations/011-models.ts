import type { Migration } from 'kysely';
import { statements } from './statements.js';

export const models: Migration = statements();
