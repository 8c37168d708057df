import type { Command } from '../bot/command.js';
import type { Services } from '../core/services/services.js';
import { imagine } from './imagine.js';
import { queue } from './queue.js';

const COMMANDS: ((services: Services) => Command)[] = [imagine, queue];

export function createCommands(services: Services): Command[] {
  return COMMANDS.map((create) => create(services));
}
