import type { Command } from '../../bot/command.js';
import type { Services } from '../../core/services/services.js';

export const showingCommands: ((services: Services) => Command)[] = [];
