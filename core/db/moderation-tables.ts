export interface ModerationTables {
  moderation_unset: object;
}
