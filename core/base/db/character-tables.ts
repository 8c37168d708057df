export const SHARE_STATUSES = ['pending', 'shared', 'taken_down'] as const;
export type ShareStatus = (typeof SHARE_STATUSES)[number];

export interface CharacterTables {
  own_characters: {
    id: string;
    owner_id: string;
    /** As Discord showed it at the last change. It tells two shared characters of one name apart. */
    owner_name: string;
    name: string;
    /** JSON, as in a library character's file. */
    value: string;
    /** JSON: a `Portrait`. */
    portrait: string | null;
    /** Counts the changes, so that a moderator approves exactly what they saw. */
    revision: number;
  };
  /** A character that has no row for a server is private there. */
  character_shares: { character_id: string; guild_id: string; owner_id: string; status: ShareStatus };
}
