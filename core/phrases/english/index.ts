import { browsing } from './browsing.js';
import { discord } from './discord.js';
import { pictures } from './pictures.js';
import { planning } from './planning.js';
import { queue } from './queue.js';
import { results } from './results.js';
import { studio } from './studio.js';
import { workflows } from './workflows.js';

/** Everything that Troupe says to a member. `{name}` is filled in when the phrase is used. */
export const ENGLISH = {
  ...browsing,
  ...discord,
  ...pictures,
  ...planning,
  ...queue,
  ...results,
  ...studio,
  ...workflows,
} as const;
