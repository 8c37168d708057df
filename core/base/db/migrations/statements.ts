import { type Migration, sql } from 'kysely';

/** A migration of plain SQL. kysely opens no transaction for SQLite, and a crash must not leave half of one. */
export function statements(...texts: string[]): Migration {
  return {
    up: (db) =>
      db.transaction().execute(async (transaction) => {
        // A crash between this commit and kysely's own record of it runs the migration again.
        for (const text of texts) {
          await sql.raw(text.replace(/^CREATE (?:UNIQUE |VIRTUAL )?\w+/, '$& IF NOT EXISTS')).execute(transaction);
        }
      }),
  };
}
