import type { Generated } from 'kysely';
import type { Flag } from './flag.js';

export type JobStatus = 'pending' | 'running' | 'done' | 'failed' | 'cancelled';

export function hasEnded({ status }: { status: JobStatus }): boolean {
  return status !== 'pending' && status !== 'running';
}

/** `open` until the last job ends. `posting` means that a new message may already exist, so look before sending one. */
export type DeliveryState = 'none' | 'open' | 'due' | 'posting' | 'delivered' | 'undeliverable';

/** Times are milliseconds since 1970. Snowflakes and seeds are text, because an INTEGER comes back rounded. */
export interface JobTables {
  requests: {
    id: string;
    created_at: number;
    owner_id: string;
    guild_id: string | null;
    channel_id: string | null;
    actor: string;
    selection: string;
    entries: string;
    parent_id: string | null;
    label: string;
    private: Flag;
    adult: Flag;
    destination: string | null;
    message_id: string | null;
    dm_channel_id: string | null;
    /** The result was sent to its channel, and no answer came. */
    maybe_shown: Generated<Flag>;
    delivery: DeliveryState;
    delivery_attempts: number;
    delivery_due_at: number | null;
    delivery_error: string | null;
  };
  jobs: {
    id: string;
    request_id: string;
    created_at: number;
    status: JobStatus;
    plan: string;
    provisional: Flag;
    background: Flag;
    turn: number;
    attempts: number;
    failed_on: string;
    server_id: string | null;
    prompt_id: string | null;
    finished_at: number | null;
    render_ms: number | null;
    /** What quotas count until `render_ms` is known. */
    expected_ms: number;
    /** In images of a daily quota. */
    counts_as: number;
    error: string | null;
  };
  /** Small facts about the whole instance, as JSON. */
  facts: { name: string; value: string };
  /** The admin key has the id `admin`. The others can only generate. */
  api_keys: { id: string; name: string; hash: string; created_at: number };
  api_sessions: { hash: string; expires_at: number };
}
