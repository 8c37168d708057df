import type { Command } from '../../bot/command.js';
import type { Services } from '../../core/services/services.js';
import { gallery } from './gallery.js';

export const galleryCommands: ((services: Services) => Command)[] = [gallery];
