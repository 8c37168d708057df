import { UserError } from '../common/errors.js';
import { newId } from '../common/ids.js';
import { createSerial } from '../common/serial.js';
import type { Database } from '../db/database.js';
import { type Actor, assertOperator, OPERATOR } from './actor.js';
import { hashOf, isSameHash, newSecret } from './secrets.js';
import { createSessions, type Sessions } from './sessions.js';

const ADMIN = 'admin';
const MAX_NAMED_KEYS = 100;
const UNGUESSABLE_LENGTH = 32;

/** A key that can only generate. */
export interface NamedKey {
  id: string;
  name: string;
  createdAt: number;
}

export interface KeyHolder {
  actor: Actor;
  /** Only a short key that the operator chose can be found by trying. */
  isGuessable: boolean;
}

export interface ApiKeys {
  /** For commands on this machine, which read it from the home. It lasts as long as the process. */
  localKey: string;
  sessions: Sessions;
  /** Makes the admin key if there is none, and returns it this once. */
  createIfMissing(): Promise<string | undefined>;
  regenerate(actor: Actor): Promise<string>;
  identify(key: string): Promise<KeyHolder | undefined>;
  create(actor: Actor, name: string): Promise<NamedKey & { key: string }>;
  list(actor: Actor): Promise<NamedKey[]>;
  revoke(actor: Actor, id: string): Promise<void>;
}

/** A key set in the environment replaces the stored admin key. */
export function createApiKeys(db: Database, configuredKey: string | undefined): ApiKeys {
  const localKey = newSecret();
  const inTurn = createSerial();
  const named = db.selectFrom('api_keys').where('id', '!=', ADMIN).orderBy('id');

  async function adminHash(): Promise<string | undefined> {
    if (configuredKey) return hashOf(configuredKey);
    return (await db.selectFrom('api_keys').select('hash').where('id', '=', ADMIN).executeTakeFirst())?.hash;
  }

  async function store(id: string, name: string): Promise<NamedKey & { key: string }> {
    const key = newSecret();
    const createdAt = Date.now();
    await db
      .replaceInto('api_keys')
      .values({ id, name, hash: hashOf(key), created_at: createdAt })
      .execute();
    return { id, name, createdAt, key };
  }

  async function regenerate(actor: Actor): Promise<string> {
    assertOperator(actor);
    if (configuredKey)
      throw new UserError('conflict', 'The key is set by TROUPE_API_KEY. Change it there and restart.');
    return (await store(ADMIN, ADMIN)).key;
  }

  async function list(actor: Actor): Promise<NamedKey[]> {
    assertOperator(actor);
    return named.select(['id', 'name', 'created_at as createdAt']).execute();
  }

  return {
    localKey,
    sessions: createSessions(db, adminHash),
    regenerate,
    list,

    async createIfMissing(): Promise<string | undefined> {
      // A key that has been replaced must stay dead when the setting is taken away again, and so must its sessions.
      if (configuredKey) await db.deleteFrom('api_keys').where('id', '=', ADMIN).execute();
      if (await adminHash()) return undefined;
      await db.deleteFrom('api_sessions').execute();
      return regenerate(OPERATOR);
    },

    async identify(key): Promise<KeyHolder | undefined> {
      const given = hashOf(key);
      const matches = (hash: string | undefined): boolean => hash !== undefined && isSameHash(given, hash);
      const [admin, others] = await Promise.all([adminHash(), named.select(['id', 'name', 'hash']).execute()]);
      const [other] = others.filter(({ hash }) => matches(hash));
      const isOperator = [hashOf(localKey), admin].map(matches).includes(true);
      const actor = isOperator ? OPERATOR : other && actorOf(other);
      return actor && { actor, isGuessable: key.length < UNGUESSABLE_LENGTH };
    },
    create: (actor, name) =>
      inTurn(async () => {
        const existing = await list(actor);
        if (existing.some((other) => other.name.toLowerCase() === name.toLowerCase())) {
          throw new UserError('conflict', 'A key has that name already. Choose another, or revoke that key.');
        }
        if (existing.length >= MAX_NAMED_KEYS) {
          throw new UserError('conflict', `There are ${MAX_NAMED_KEYS} keys, which is the limit. Revoke one first.`);
        }
        return store(newId(), name);
      }),
    async revoke(actor, id): Promise<void> {
      if (!(await list(actor)).some((key) => key.id === id)) {
        throw new UserError('not_found', 'There is no such key. GET /api/v1/keys lists their ids.');
      }
      await db.deleteFrom('api_keys').where('id', '=', id).execute();
    },
  };
}

/** By id, so that a later key of the same name does not inherit a revoked one's jobs. */
function actorOf({ id, name }: Pick<NamedKey, 'id' | 'name'>): Actor {
  return { ...OPERATOR, id: `key:${id}`, name, isOperator: false, place: { surface: 'admin', safeOnly: true } };
}
