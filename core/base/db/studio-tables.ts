export type RunState = 'running' | 'finished' | 'stopped' | 'failed';

export interface StudioTables {
  studio_panels: { id: string; owner_id: string; state: string; used_at: number };
  /** `name_key` is the name in the form in which names are compared. */
  studio_presets: { owner_id: string; name_key: string; name: string; draft: string };
  /** A member's endless run, or their last one. */
  studio_runs: {
    owner_id: string;
    actor: string;
    order: string;
    state: RunState;
    cap: number;
    placed: number;
    made: number;
    /** The picture under way. */
    request_id: string | null;
    error: string | null;
    changed_at: number;
  };
}
