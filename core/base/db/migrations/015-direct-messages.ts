import type { Migration } from 'kysely';
import { statements } from './statements.js';

export const directMessages: Migration = statements('ALTER TABLE requests ADD COLUMN dm_channel_id TEXT');
