import { z } from 'zod';
import type { Services } from '../../core/services/services.js';
import { REFUSALS } from '../errors.js';
import type { App } from '../types.js';

export function keyRoutes(app: App, { keys }: Pick<Services, 'keys'>): void {
  app.post(
    '/api/key/regenerate',
    {
      schema: {
        tags: ['keys'],
        summary: 'Replace the admin key. The new one is shown only here',
        response: { 200: z.object({ api_key: z.string() }), ...REFUSALS },
      },
    },
    async () => ({ api_key: await keys.regenerate() }),
  );
}
