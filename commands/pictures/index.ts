import type { Command } from '../../bot/command.js';
import type { Services } from '../../core/services/services.js';
import { remix } from './remix.js';

export const pictureCommands: ((services: Services) => Command)[] = [remix];
