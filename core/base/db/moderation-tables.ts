export const REPORT_STATUSES = ['open', 'removed', 'banned', 'dismissed', 'released'] as const;
export type ReportStatus = (typeof REPORT_STATUSES)[number];

export interface ModerationTables {
  /** A report outlives its image, so that deleting it does not save its owner from a ban. */
  reports: {
    id: string;
    created_at: number;
    guild_id: string | null;
    channel_id: string | null;
    image_id: string;
    /** Null when no member made the image. */
    owner_id: string | null;
    reporter_id: string;
    reason: string;
    status: ReportStatus;
    handled_by: string | null;
    handled_at: number | null;
    notice_channel_id: string | null;
    notice_message_id: string | null;
  };
  /** The posts that are still to be updated on Discord. `errand` is a `PostUpdate`, as JSON. */
  errands: { id: string; errand: string; attempts: number; due_at: number };
  /** Servers that the bot has left, whose data is still here. */
  departures: { guild_id: string; left_at: number };
}
