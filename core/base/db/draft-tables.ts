export interface DraftTables {
  drafts: {
    /** That of the task which wrote it. */
    id: string;
    created_at: number;
    owner_id: string;
    /** JSON, as are the two below. */
    request: string;
    entries: string;
    tags: string;
  };
}
