import type { Command } from '../../bot/command.js';
import type { Services } from '../../core/services/services.js';
import { library } from './library.js';

export const editingCommands: ((services: Services) => Command)[] = [library];
