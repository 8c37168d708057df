import type { Command } from '../../bot/command.js';
import type { Services } from '../../core/services/services.js';
import { admin } from './admin.js';

export const adminCommands: ((services: Services) => Command)[] = [admin];
