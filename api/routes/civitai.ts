import type { Services } from '../../core/services/services.js';
import type { App } from '../types.js';

export function civitaiRoutes(_app: App, _services: Services): void {}
