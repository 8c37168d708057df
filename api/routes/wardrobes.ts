import type { Services } from '../../core/services/services.js';
import type { App } from '../types.js';

export function wardrobeRoutes(_app: App, _services: Services): void {}
