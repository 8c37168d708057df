import { z } from 'zod';
import { tagSchema, validationSchema } from '../../core/planning/tags/shapes.js';
import { SEARCH_TAGS, SUGGEST_TAGS, VALIDATE_TAGS } from '../../core/planning/tags/tools.js';
import type { Services } from '../../core/services.js';
import { REFUSALS } from '../errors.js';
import type { App } from '../types.js';

export type { Tag, Validation } from '../../core/planning/tags/shapes.js';

export function tagRoutes(app: App, { tags }: Pick<Services, 'tags'>): void {
  for (const [verb, tool] of [
    ['search', SEARCH_TAGS],
    ['suggest', SUGGEST_TAGS],
  ] as const) {
    app.get(
      `/api/v1/tags/${verb}`,
      {
        schema: {
          tags: ['tags'],
          summary: tool.description,
          querystring: tool.input,
          response: { 200: z.array(tagSchema), ...REFUSALS },
        },
      },
      ({ actor, query }) => tool.run(tags.lookupFor(actor), query),
    );
  }

  app.post(
    '/api/v1/tags/validate',
    {
      schema: {
        tags: ['tags'],
        summary: VALIDATE_TAGS.description,
        body: VALIDATE_TAGS.input,
        response: { 200: validationSchema, ...REFUSALS },
      },
    },
    ({ actor, body }) => VALIDATE_TAGS.run(tags.lookupFor(actor), body),
  );
}
