import type { Command } from '../bot/command.js';
import { localiseCommands } from '../bot/localise-commands.js';
import type { Services } from '../core/services.js';
import { admin } from './admin/admin.js';
import { draft } from './authoring/draft.js';
import { browse } from './browsing/browse.js';
import { help } from './browsing/help.js';
import { history } from './browsing/history.js';
import { prefs } from './browsing/prefs.js';
import { preset } from './browsing/preset.js';
import { random } from './browsing/random.js';
import { character } from './characters/character.js';
import { setCover } from './covers/set-cover.js';
import { library } from './editing/library.js';
import { gallery } from './gallery/gallery.js';
import { imagine } from './imagine.js';
import { lora } from './loras/lora.js';
import { strengths } from './loras/strengths.js';
import { remix } from './pictures/remix.js';
import { queue } from './queue.js';
import { getRecipe } from './recipes/get-recipe.js';
import { moderate } from './safety/moderate.js';
import { mydata } from './safety/mydata.js';
import { report } from './safety/report.js';
import { contest } from './schedule/contest.js';
import { schedule } from './schedule/schedule.js';
import { studio } from './studio/studio.js';
import { tags } from './tags/tags.js';

const COMMANDS: ((services: Services) => Command)[] = [
  imagine,
  character,
  studio,
  preset,
  random,
  browse,
  history,
  prefs,
  remix,
  queue,
  gallery,
  schedule,
  contest,
  admin,
  report,
  moderate,
  mydata,
  library,
  strengths,
  setCover,
  lora,
  getRecipe,
  tags,
  draft,
];

export function createCommands(services: Services): Command[] {
  return localiseCommands(englishCommands(services), services);
}

/** `troupe locale` reads these without running Troupe, so a definition must not depend on the services. */
export function englishCommands(services: Services): Command[] {
  const commands = COMMANDS.map((create) => create(services));
  return [...commands, help(commands, services)];
}
