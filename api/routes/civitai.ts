import { z } from 'zod';
import { MAX_DOWNLOADS } from '../../core/models/civitai/civitai.js';
import type { Source } from '../../core/models/civitai/source.js';
import { MODEL_TYPES } from '../../core/models/index/model.js';
import type { Services } from '../../core/services.js';
import { REFUSALS } from '../errors.js';
import { taskSchema, toTaskView } from '../task-view.js';
import type { App } from '../types.js';

const text = z.string().max(2000);
const choiceSchema = z.strictObject({
  models: z.array(text).min(1).max(1000).optional().describe('Ids or names. Without them, every model'),
  type: z.enum(MODEL_TYPES).optional(),
});
const sourceSchema = z.strictObject({
  url: text.optional().describe("A model's page, a download link or an AIR. It only supplies ids"),
  version_id: z.int().positive().optional(),
  hash: text.optional().describe('SHA-256, AutoV2 or AutoV3'),
});
export type SourceBody = z.infer<typeof sourceSchema>;

export function civitaiRoutes(app: App, { civitai }: Pick<Services, 'civitai'>): void {
  const started = { tags: ['models'], response: { 202: taskSchema, ...REFUSALS } };

  app.post(
    '/api/v1/models/identify',
    {
      schema: {
        ...started,
        summary: 'Identify models on Civitai by their hashes',
        body: choiceSchema
          .extend({ refresh: z.boolean().optional().describe('Also ask about those that are identified') })
          .nullish(),
      },
    },
    async ({ actor, body }, reply) => reply.code(202).send(toTaskView(await civitai.identify(actor, body ?? {}))),
  );

  app.post(
    '/api/v1/models/link',
    {
      schema: {
        ...started,
        summary: 'Link a model to a version on Civitai by hand',
        body: sourceSchema.extend({ model: text.describe('An id or a name') }),
      },
    },
    async ({ actor, body }, reply) =>
      reply.code(202).send(toTaskView(await civitai.link(actor, body.model, toSource(body)))),
  );

  app.post(
    '/api/v1/models/updates',
    { schema: { ...started, summary: 'Check Civitai for newer versions', body: choiceSchema.nullish() } },
    async ({ actor, body }, reply) => reply.code(202).send(toTaskView(await civitai.checkUpdates(actor, body ?? {}))),
  );

  app.post(
    '/api/v1/models/download',
    {
      schema: {
        ...started,
        summary: 'Download models from Civitai',
        body: z.strictObject({
          sources: z.array(sourceSchema).min(1).max(MAX_DOWNLOADS),
          root: text.optional().describe("One of the roots. Without it, the first of each model's type"),
          folder: text.optional().describe('Inside the root'),
        }),
      },
    },
    async ({ actor, body: { sources, ...destination } }, reply) =>
      reply.code(202).send(toTaskView(await civitai.downloadAll(actor, sources.map(toSource), destination))),
  );
}

function toSource({ url, version_id, hash }: SourceBody): Source {
  return { url, versionId: version_id, hash };
}
