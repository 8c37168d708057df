import { admin } from './admin.js';
import { authoring } from './authoring.js';
import { browsing } from './browsing.js';
import { characters } from './characters.js';
import { community } from './community.js';
import { covers } from './covers.js';
import { discord } from './discord.js';
import { editing } from './editing.js';
import { gallery } from './gallery.js';
import { loras } from './loras.js';
import { pictures } from './pictures.js';
import { planning } from './planning.js';
import { queue } from './queue.js';
import { recipes } from './recipes.js';
import { results } from './results.js';
import { safety } from './safety.js';
import { schedule } from './schedule.js';
import { steps } from './steps.js';
import { studio } from './studio.js';
import { tags } from './tags.js';
import { validation } from './validation.js';
import { workflows } from './workflows.js';

/** Everything that Troupe says to a member. `{name}` is filled in when the phrase is used. */
export const ENGLISH = {
  ...admin,
  ...authoring,
  ...browsing,
  ...characters,
  ...community,
  ...discord,
  ...editing,
  ...gallery,
  ...loras,
  ...pictures,
  ...planning,
  ...queue,
  ...recipes,
  ...results,
  ...safety,
  ...schedule,
  ...covers,
  ...steps,
  ...studio,
  ...tags,
  ...validation,
  ...workflows,
} as const;
