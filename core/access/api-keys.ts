import { createHash, randomBytes, timingSafeEqual } from 'node:crypto';
import { UserError } from '../common/errors.js';
import type { Database } from '../db/database.js';
import { type Actor, OPERATOR } from './actor.js';

const ADMIN = 'admin';

export interface ApiKeys {
  /** For commands on this machine, which read it from the home. It lasts as long as the process. */
  localKey: string;
  /** Makes the admin key if there is none, and returns it this once. */
  createIfMissing(): Promise<string | undefined>;
  regenerate(): Promise<string>;
  identify(key: string): Promise<Actor | undefined>;
}

/** A key set in the environment takes the place of the stored one. */
export function createApiKeys(db: Database, configuredKey: string | undefined): ApiKeys {
  const localKey = newKey();

  async function adminHash(): Promise<string | undefined> {
    if (configuredKey) return hashOf(configuredKey);
    return (await db.selectFrom('api_keys').select('hash').where('name', '=', ADMIN).executeTakeFirst())?.hash;
  }

  async function regenerate(): Promise<string> {
    if (configuredKey)
      throw new UserError('conflict', 'The key is set by TROUPE_API_KEY. Change it there and restart.');
    const key = newKey();
    await db
      .replaceInto('api_keys')
      .values({ name: ADMIN, hash: hashOf(key), created_at: Date.now() })
      .execute();
    return key;
  }

  return {
    localKey,
    regenerate,
    createIfMissing: async () => ((await adminHash()) ? undefined : regenerate()),
    async identify(key): Promise<Actor | undefined> {
      const given = Buffer.from(hashOf(key));
      const known = [hashOf(localKey), await adminHash()];
      return known.some((hash) => hash && timingSafeEqual(given, Buffer.from(hash))) ? OPERATOR : undefined;
    },
  };
}

function newKey(): string {
  return `troupe_${randomBytes(24).toString('base64url')}`;
}

/** Stored keys are 192 random bits, so a slow password hash would add nothing. */
function hashOf(key: string): string {
  return createHash('sha256').update(key).digest('hex');
}
