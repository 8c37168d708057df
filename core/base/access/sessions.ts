import type { Database } from '../db/database.js';
import { type Actor, assertOperator } from './actor.js';
import { hashOf, newSecret } from './secrets.js';

const LIFE_MS = 7 * 86_400_000;
const MAX_SESSIONS = 100;

/** Lets a browser act as the operator without keeping the admin key. */
export interface Sessions {
  open(actor: Actor): Promise<{ token: string; expiresAt: number }>;
  /** Undefined once the session has ended, for whatever reason. */
  expiryOf(token: string): Promise<number | undefined>;
  end(token: string): Promise<void>;
}

export function createSessions(db: Database, adminHash: () => Promise<string | undefined>): Sessions {
  // With the key mixed in, replacing it ends every session, also when that is done in the environment.
  const storedFormOf = async (token: string): Promise<string> => hashOf(`${await adminHash()} ${token}`);

  return {
    async open(actor): ReturnType<Sessions['open']> {
      assertOperator(actor);
      const token = newSecret();
      const expiresAt = Date.now() + LIFE_MS;
      const newest = db
        .selectFrom('api_sessions')
        .select('hash')
        .orderBy('expires_at', 'desc')
        .limit(MAX_SESSIONS - 1);
      await db.deleteFrom('api_sessions').where('hash', 'not in', newest).execute();
      const hash = await storedFormOf(token);
      await db.insertInto('api_sessions').values({ hash, expires_at: expiresAt }).execute();
      return { token, expiresAt };
    },
    async expiryOf(token): Promise<number | undefined> {
      const session = await db
        .selectFrom('api_sessions')
        .select('expires_at')
        .where('hash', '=', await storedFormOf(token))
        .where('expires_at', '>', Date.now())
        .executeTakeFirst();
      return session?.expires_at;
    },
    async end(token): Promise<void> {
      const hash = await storedFormOf(token);
      await db.deleteFrom('api_sessions').where('hash', '=', hash).execute();
    },
  };
}
