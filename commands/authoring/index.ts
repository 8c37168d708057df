import type { Command } from '../../bot/command.js';
import type { Services } from '../../core/services/services.js';
import { draft } from './draft.js';

export const authoringCommands: ((services: Services) => Command)[] = [draft];
