export interface PreferenceTables {
  preferences: { user_id: string; value: string };
}
