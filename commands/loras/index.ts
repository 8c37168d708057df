import type { Command } from '../../bot/command.js';
import type { Services } from '../../core/services/services.js';
import { lora } from './lora.js';

export const lorasCommands: ((services: Services) => Command)[] = [lora];
