import type { Command } from '../../bot/command.js';
import type { Services } from '../../core/services/services.js';
import { setCover } from './set-cover.js';
import { strengths } from './strengths.js';

export const showingCommands: ((services: Services) => Command)[] = [strengths, setCover];
