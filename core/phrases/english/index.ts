import { discord } from './discord.js';
import { queue } from './queue.js';

/** Everything that Troupe says to a member. `{name}` is filled in when the phrase is used. */
export const ENGLISH = { ...queue, ...discord } as const;
