import { z } from 'zod';
import type { Services } from '../../core/services.js';
import { ANY_KEY } from '../auth.js';
import type { App } from '../types.js';

const presetSchema = z.object({ preset_id: z.string(), slug: z.string(), name: z.string(), has_cover: z.boolean() });

export function presetRoutes(app: App, { planner, covers }: Pick<Services, 'planner' | 'covers'>): void {
  app.get(
    '/api/v1/presets',
    {
      config: ANY_KEY,
      schema: {
        tags: ['generate'],
        summary: 'List the presets',
        response: { 200: z.object({ presets: z.array(presetSchema) }) },
      },
    },
    async ({ actor }) => {
      const covered = await covers.idsWithCover('preset');
      const { catalogue, permitsEntry } = planner.contextFor(actor);
      const presets = catalogue.list('preset').filter(permitsEntry);
      return {
        presets: presets.map(({ id, slug, name }) => ({ preset_id: id, slug, name, has_cover: covered.has(id) })),
      };
    },
  );
}
