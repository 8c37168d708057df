export interface DraftTables {
  drafts_unset: object;
}
