import { z } from 'zod';
import { inspect } from '../../core/comfy/inspect/inspect.js';
import { GENERATORS } from '../../core/comfy/inspect/recipe.js';
import { requirePicture, summaryOf } from '../../core/comfy/inspect/summary.js';
import type { Services } from '../../core/services.js';
import { REFUSALS } from '../errors.js';
import type { App } from '../types.js';
import { PICTURE_UPLOAD, uploadOf } from '../uploads.js';

const summarySchema = z.object({
  generator: z.enum(GENERATORS).nullable().describe('Null, and the only field, for a picture without a recipe'),
  positive: z.string().optional(),
  negative: z.string().optional(),
  seed: z.string().optional(),
  steps: z.number().optional(),
  cfg: z.number().optional(),
  sampler: z.string().optional(),
  model: z.string().optional(),
  loras: z.array(z.object({ name: z.string().optional(), weight: z.number() })).optional(),
});

export function inspectRoutes(app: App, _services: Services): void {
  app.post(
    '/api/v1/inspect',
    {
      ...PICTURE_UPLOAD,
      schema: {
        tags: ['recipes'],
        summary: 'Read the recipe of the PNG, JPEG or WebP in the body',
        response: { 200: summarySchema, ...REFUSALS },
      },
    },
    async (request) => summaryOf(await inspect(requirePicture(uploadOf(request), 'The body'))),
  );
}
