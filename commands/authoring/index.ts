import type { Command } from '../../bot/command.js';
import type { Services } from '../../core/services/services.js';

export const authoringCommands: ((services: Services) => Command)[] = [];
