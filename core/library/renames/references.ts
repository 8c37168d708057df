import type { Database } from '../../base/db/database.js';
import type { Move, Subject } from './move.js';

export const HOLDER_TYPES = ['server', 'schedule', 'pool', 'preferences', 'personal_preset'] as const;

/** Something outside the library that names an entry or a model. */
export interface Mention {
  type: (typeof HOLDER_TYPES)[number];
  /** Of the server, the schedule, the pool or the member. */
  id: string;
  fields: string[];
}

/** One kind of stored thing that keeps names. Its own folder defines it, so that nothing here imports that folder. */
export interface Holder {
  mentions(db: Database, subject: Subject): Promise<Mention[]>;
  follow(transaction: Database, move: Move): Promise<unknown>;
  /** For rows that are also kept in memory: holds back other writes during `step`, and leaves both in agreement. */
  during?(step: () => Promise<void>): Promise<void>;
}

/** The names that SQLite holds. */
export interface References {
  mentions(subject: Subject): Promise<Mention[]>;
  /** Every holder follows, together with `alongside`, or none does. */
  follow(move: Move, alongside?: (transaction: Database) => Promise<unknown>): Promise<void>;
}

export function createReferences(db: Database, holders: readonly Holder[]): References {
  return {
    mentions: async (subject) => (await Promise.all(holders.map((holder) => holder.mentions(db, subject)))).flat(),
    follow(move, alongside): Promise<void> {
      let step = (): Promise<void> =>
        db.transaction().execute(async (transaction) => {
          for (const holder of holders) await holder.follow(transaction, move);
          await alongside?.(transaction);
        });
      // Turns are taken before the transaction, which a write that has its turn would wait for.
      for (const { during } of holders) if (during) step = during.bind(undefined, step);
      return step();
    },
  };
}
