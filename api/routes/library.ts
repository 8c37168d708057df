import type { Services } from '../../core/services.js';
import type { App } from '../types.js';
import { entryRoutes } from './library/entries.js';
import { moveRoutes } from './library/moves.js';
import { overviewRoutes } from './library/overview.js';
import { trashRoutes } from './library/trash.js';

export function libraryRoutes(app: App, { editor }: Pick<Services, 'editor'>): void {
  overviewRoutes(app, editor);
  entryRoutes(app, editor);
  moveRoutes(app, editor);
  trashRoutes(app, editor);
}
