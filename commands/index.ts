import type { Command } from '../bot/command.js';
import { localiseCommands } from '../bot/localise-commands.js';
import type { Services } from '../core/services/services.js';
import { adminCommands } from './admin/index.js';
import { help } from './browsing/help.js';
import { browsingCommands } from './browsing/index.js';
import { editingCommands } from './editing/index.js';
import { galleryCommands } from './gallery/index.js';
import { imagine } from './imagine.js';
import { pictureCommands } from './pictures/index.js';
import { queue } from './queue.js';
import { safetyCommands } from './safety/index.js';
import { scheduleCommands } from './schedule/index.js';
import { showingCommands } from './showing/index.js';
import { studioCommands } from './studio/index.js';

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
];

export function createCommands(services: Services): Command[] {
  return localiseCommands(englishCommands(services), services);
}

/** `troupe locale` reads these without running Troupe, so a definition must not depend on the services. */
export function englishCommands(services: Services): Command[] {
  const commands = COMMANDS.map((create) => create(services));
  return [...commands, help(commands)];
}
