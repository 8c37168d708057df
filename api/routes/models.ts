import type { Services } from '../../core/services/services.js';
import type { App } from '../types.js';

export function modelRoutes(_app: App, _services: Services): void {}
