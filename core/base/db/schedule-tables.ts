import type { Generated } from 'kysely';
import type { Flag } from './flag.js';

export const SCHEDULE_KINDS = ['top', 'fresh', 'spotlight', 'contest'] as const;
export type ScheduleKind = (typeof SCHEDULE_KINDS)[number];

/** `posting` means that the message may already exist, so look before sending one. The last four are final. */
export const SLOT_STATES = ['waiting', 'posting', 'posted', 'empty', 'skipped', 'failed'] as const;
export type SlotState = (typeof SLOT_STATES)[number];

export interface ScheduleTables {
  schedules: {
    id: string;
    guild_id: string;
    channel_id: string;
    kind: ScheduleKind;
    title: string | null;
    typed_time: string;
    cron: string;
    time_zone: string;
    count: number;
    selection: string;
    /** The first slot that has no row yet. Null while paused. */
    next_at: number | null;
    /** Set when it paused itself. */
    paused_reason: string | null;
    /** When to start rendering for the next slot. */
    prepare_at: number | null;
    /** The renders for the next post. */
    request_id: string | null;
    last_character: string | null;
    /** For the kind `contest`: the `ContestRules` of each one that it opens, as JSON. */
    contest: string | null;
  };
  /** One post that is or was owed. Without a schedule, it is for a contest or the showcase. */
  schedule_slots: {
    id: string;
    schedule_id: string | null;
    /** The slot that opens a contest has that contest's id as its own, and the other posts its winners. */
    contest_id: Generated<string | null>;
    guild_id: string;
    channel_id: string;
    slot_at: number;
    /** The start of the period whose favourites count. */
    since: number;
    manual: Flag;
    state: SlotState;
    image_ids: Generated<string>;
    first_sent_at: number | null;
    attempts: Generated<number>;
    /** Null once the state is final. */
    due_at: number | null;
    note: string | null;
  };
  /** An image is claimed before it is sent, and only a slot that did not post it gives it back. */
  featured_images: { image_id: string; kind: 'schedule' | 'showcase' | 'contest'; slot_id: string };
  contests: {
    id: string;
    guild_id: string;
    channel_id: string;
    /** Null until its opening has been posted. */
    thread_id: string | null;
    /** `ContestRules`, as JSON. */
    rules: string;
    opened_at: number;
    closes_at: number;
    closed: Generated<Flag>;
  };
  /** A picture that was withdrawn, or passed over in the thread, keeps its row, so that it is not entered by itself. */
  contest_entries: { contest_id: string; image_id: string; owner_id: string; entered: Flag };
}
