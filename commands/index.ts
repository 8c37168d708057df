import type { Command } from '../bot/command.js';
import type { Services } from '../core/services/services.js';
import { browsingCommands } from './browsing/index.js';
import { imagine } from './imagine.js';
import { pictureCommands } from './pictures/index.js';
import { queue } from './queue.js';
import { studioCommands } from './studio/index.js';

const COMMANDS = [imagine, queue, ...studioCommands, ...browsingCommands, ...pictureCommands];

export function createCommands(services: Services): Command[] {
  return COMMANDS.map((create) => create(services));
}
