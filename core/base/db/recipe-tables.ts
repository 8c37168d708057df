import type { Generated } from 'kysely';
import type { Flag } from './flag.js';

export interface RecipeTables {
  /** `document` is the text of a `.recipe.json`. The columns after it are derived from it. */
  recipes: {
    position: Generated<number>;
    id: string;
    has_picture: Flag;
    document: string;
    /** Equal for duplicates. */
    identity: string;
    words: string;
    /** A JSON list, in lower case. */
    tags: string;
    favourite: Flag;
  };
  /** What "Get recipe" showed a member, as JSON, for its Remake button. */
  shown_recipes: { id: string; owner_id: string; guild_id: string | null; created_at: number; value: string };
}
