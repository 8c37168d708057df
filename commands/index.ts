import type { Command } from '../bot/command.js';
import { localiseCommands } from '../bot/localise-commands.js';
import type { Services } from '../core/services/services.js';
import { adminCommands } from './admin/index.js';
import { authoringCommands } from './authoring/index.js';
import { help } from './browsing/help.js';
import { browsingCommands } from './browsing/index.js';
import { editingCommands } from './editing/index.js';
import { galleryCommands } from './gallery/index.js';
import { imagine } from './imagine.js';
import { lorasCommands } from './loras/index.js';
import { pictureCommands } from './pictures/index.js';
import { queue } from './queue.js';
import { recipesCommands } from './recipes/index.js';
import { safetyCommands } from './safety/index.js';
import { scheduleCommands } from './schedule/index.js';
import { showingCommands } from './showing/index.js';
import { studioCommands } from './studio/index.js';
import { tagsCommands } from './tags/index.js';

const COMMANDS = [
  imagine,
  ...studioCommands,
  ...browsingCommands,
  ...pictureCommands,
  queue,
  ...galleryCommands,
  ...scheduleCommands,
  ...adminCommands,
  ...safetyCommands,
  ...editingCommands,
  ...showingCommands,
  ...lorasCommands,
  ...recipesCommands,
  ...tagsCommands,
  ...authoringCommands,
];

export function createCommands(services: Services): Command[] {
  return localiseCommands(englishCommands(services), services);
}

/** `troupe locale` reads these without running Troupe, so a definition must not depend on the services. */
export function englishCommands(services: Services): Command[] {
  const commands = COMMANDS.map((create) => create(services));
  return [...commands, help(commands)];
}
