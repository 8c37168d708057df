import type { Generated } from 'kysely';
import type { Flag } from './flag.js';

export interface ShowingTables {
  /** Set when the picture is adult, whatever its entry is. */
  covers: { adult: Generated<Flag> };
  /** Files whose cover has gone. A trigger lists them, and they stay listed until they are off the disk. */
  discarded_covers: { file: string };
}
