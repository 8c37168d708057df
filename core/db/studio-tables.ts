export interface StudioTables {
  studio_panels: { id: string; owner_id: string; state: string };
}
