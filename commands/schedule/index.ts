import type { Command } from '../../bot/command.js';
import type { Services } from '../../core/services/services.js';
import { schedule } from './schedule.js';

export const scheduleCommands: ((services: Services) => Command)[] = [schedule];
