import type { Migration } from 'kysely';
import { library } from './001-library.js';
import { jobs } from './002-jobs.js';
import { gallery } from './003-gallery.js';
import { preferences } from './004-preferences.js';
import { studio } from './005-studio.js';
import { community } from './006-community.js';
import { schedules } from './007-schedules.js';
import { moderation } from './008-moderation.js';
import { tasks } from './009-tasks.js';
import { showing } from './010-showing.js';
import { models } from './011-models.js';
import { pools } from './012-pools.js';
import { recipes } from './013-recipes.js';
import { drafts } from './014-drafts.js';
import { directMessages } from './015-direct-messages.js';
import { planPictures } from './016-plan-pictures.js';
import { journal } from './017-journal.js';
import { characters } from './018-characters.js';
import { costs } from './019-costs.js';
import { communityTools } from './020-community-tools.js';

/** Applied in name order. A released migration is never edited: add the next number. */
export const migrations: Record<string, Migration> = {
  '001-library': library,
  '002-jobs': jobs,
  '003-gallery': gallery,
  '004-preferences': preferences,
  '005-studio': studio,
  '006-community': community,
  '007-schedules': schedules,
  '008-moderation': moderation,
  '009-tasks': tasks,
  '010-showing': showing,
  '011-models': models,
  '012-pools': pools,
  '013-recipes': recipes,
  '014-drafts': drafts,
  '015-direct-messages': directMessages,
  '016-plan-pictures': planPictures,
  '017-journal': journal,
  '018-characters': characters,
  '019-costs': costs,
  '020-community-tools': communityTools,
};
