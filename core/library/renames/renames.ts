import type { Database } from '../../base/db/database.js';
import type { Move, Subject } from './move.js';

export const MENTION_TYPES = ['server', 'schedule', 'pool', 'preferences', 'personal_preset'] as const;

/** Something outside the library that names an entry or a model. */
export interface Mention {
  type: (typeof MENTION_TYPES)[number];
  /** Of the server, the schedule, the pool or the member. */
  id: string;
  fields: string[];
}

/** One kind of stored thing that keeps names. Its own folder defines it, so that nothing here imports that folder. */
export interface StoredNames {
  mentions(db: Database, subject: Subject): Promise<Mention[]>;
  follow(transaction: Database, move: Move): Promise<unknown>;
  /** For rows that are also kept in memory: holds back other writes during `step`, and leaves both in agreement. */
  during?(step: () => Promise<void>): Promise<void>;
}

/** The names that SQLite holds. */
export interface Renames {
  mentions(subject: Subject): Promise<Mention[]>;
  /** Every stored name follows, together with `alongside`, or none does. */
  follow(moves: readonly Move[], alongside: (transaction: Database) => Promise<unknown>): Promise<void>;
}

export function createRenames(db: Database, all: readonly StoredNames[]): Renames {
  return {
    mentions: async (subject) => (await Promise.all(all.map((names) => names.mentions(db, subject)))).flat(),
    follow(moves, alongside): Promise<void> {
      let step = (): Promise<void> =>
        db.transaction().execute(async (transaction) => {
          for (const move of moves) for (const names of all) await names.follow(transaction, move);
          await alongside(transaction);
        });
      // Take the in-memory locks first. Their owners wait for SQLite's one connection, so taking a lock inside
      // the transaction would deadlock.
      for (const { during } of all) if (during) step = during.bind(undefined, step);
      return step();
    },
  };
}
