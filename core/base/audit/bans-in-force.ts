import { type RawBuilder, sql } from 'kysely';

/** For a query of the bans. One whose end has passed stays in the table until the daily tidy-up. */
export function isInForce(): RawBuilder<boolean> {
  return sql`(ends_at IS NULL OR ends_at > ${Date.now()})`;
}
