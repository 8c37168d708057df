import type { Command } from '../../bot/command.js';
import type { Services } from '../../core/services/services.js';
import { tags } from './tags.js';

export const tagsCommands: ((services: Services) => Command)[] = [tags];
