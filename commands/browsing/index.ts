import type { Command } from '../../bot/command.js';
import type { Services } from '../../core/services/services.js';
import { browse } from './browse.js';
import { history } from './history.js';
import { prefs } from './prefs.js';
import { preset } from './preset.js';
import { random } from './random.js';

export const browsingCommands: ((services: Services) => Command)[] = [preset, random, browse, history, prefs];
