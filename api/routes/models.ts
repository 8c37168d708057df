import { z } from 'zod';
import { moveModel } from '../../core/curation/editing/move-model.js';
import { modelEditSchema } from '../../core/models/index/edit.js';
import { MODEL_STATES, MODEL_TYPES, type Model } from '../../core/models/index/model.js';
import type { Services } from '../../core/services.js';
import { REFUSALS } from '../errors.js';
import { PAGE_QUERY, pageSchema } from '../paging.js';
import { taskSchema, toTaskView } from '../task-view.js';
import type { App } from '../types.js';
import { PICTURE_UPLOAD, uploadOf } from '../uploads.js';
import { type ModelView, modelSchema, toModelView } from './models/view.js';

const PATH = '/api/v1/models';
const tags = ['models'];
const type = z.enum(MODEL_TYPES).optional();
const filter = z.string().max(300).optional();
const reference = z.string().min(1).max(1000).describe('An id, a name or a hash');
const one = { tags, params: z.object({ id: reference }) };
const answersModel = { response: { 200: modelSchema, ...REFUSALS } };
const answersTask = { tags, response: { 202: taskSchema, ...REFUSALS } };

const listQuery = z.strictObject({
  ...PAGE_QUERY,
  type,
  query: filter.describe('Words that must all occur in its names, triggers, tags or base model'),
  trigger: filter,
  tag: filter,
  folder: filter.describe('With its subfolders'),
  base_model: filter.describe('A base model or a family'),
  favourite: z.stringbool().optional(),
  state: z.enum(MODEL_STATES).optional().describe('Excluded models are listed only when asked for'),
  sort: z.enum(['name', 'uses', 'size']).optional(),
  api_key: z.string().optional().describe('In place of the header'),
});
const groupSchema = z.object({ same: z.enum(['file', 'weights', 'name']), models: z.array(modelSchema) });
export type DuplicatesView = z.infer<typeof groupSchema>;

export function modelRoutes(app: App, services: Pick<Services, 'models' | 'editor' | 'library' | 'queue'>): void {
  const { admin, usage } = services.models;
  const view = (model: Model): ModelView => toModelView(model, usage(model));

  app.get(
    PATH,
    {
      schema: {
        tags,
        summary: 'Search the models',
        querystring: listQuery,
        response: { 200: pageSchema(modelSchema).extend({ total: z.number() }), ...REFUSALS },
      },
    },
    async ({ actor, query }) => {
      const page = admin.search(actor, { ...query, baseModel: query.base_model });
      return { ...page, items: page.items.map(view) };
    },
  );

  app.get(
    `${PATH}/duplicates`,
    {
      schema: {
        tags,
        summary: 'Models with the same bytes, weights or file name',
        response: { 200: pageSchema(groupSchema), ...REFUSALS },
      },
    },
    async ({ actor }) => ({
      items: admin.duplicates(actor).map(({ same, models }) => ({ same, models: models.map(view) })),
      next: null,
    }),
  );

  app.get(
    `${PATH}/find`,
    {
      schema: {
        tags,
        ...answersModel,
        summary: 'One model, by a name or hash of any length',
        querystring: z.object({ name: reference, type }),
      },
    },
    async ({ actor, query }) => view(await admin.show(actor, query.name, query.type)),
  );

  const scanBody = z.strictObject({
    prune: z.boolean().optional().describe('Forget models whose drive cannot be reached'),
    metadata: z.boolean().optional().describe('Also ask the servers about every model that is in no root'),
  });
  app.post(
    `${PATH}/scan`,
    { schema: { ...answersTask, summary: 'Scan the model folders', body: scanBody.nullish() } },
    async ({ actor, body }, reply) => reply.code(202).send(toTaskView(await admin.startScan(actor, body ?? {}))),
  );

  const hashBody = z.strictObject({ models: z.array(reference).max(1000).optional(), type });
  app.post(
    `${PATH}/hash`,
    {
      schema: { ...answersTask, summary: 'Hash some models, or all that are not hashed yet', body: hashBody.nullish() },
    },
    async ({ actor, body }, reply) => reply.code(202).send(toTaskView(await admin.startHashing(actor, body ?? {}))),
  );

  const described = modelSchema.extend({ description: z.string().nullable().describe("Civitai's HTML, not cleaned") });
  app.get(
    `${PATH}/:id`,
    { schema: { ...one, summary: 'One model', response: { 200: described, ...REFUSALS } } },
    async ({ actor, params }) => {
      const model = await admin.show(actor, params.id);
      return { ...view(model), description: await admin.description(actor, model) };
    },
  );

  app.patch(
    `${PATH}/:id`,
    { schema: { ...one, ...answersModel, summary: "Change a model's sidecar", body: modelEditSchema } },
    async ({ actor, params, body }) => view(await admin.edit(actor, params.id, body)),
  );

  app.post(
    `${PATH}/:id/move`,
    {
      schema: {
        ...one,
        summary: 'Move or rename a model, with the files beside it and all that names it',
        body: z.strictObject({ name: z.string().min(1).max(1000), root: z.string().max(4000).optional() }),
        response: {
          200: z.object({ model: modelSchema, entries: z.array(z.object({ kind: z.string(), id: z.string() })) }),
          ...REFUSALS,
        },
      },
    },
    async ({ actor, params, body }) => {
      const { model, entries } = await moveModel(services, actor, params.id, body);
      return { model: view(model), entries };
    },
  );

  app.get(
    `${PATH}/:id/preview`,
    { schema: { ...one, summary: "A model's preview, with its level in X-Mature-Level" } },
    async ({ actor, params }, reply) => {
      const { bytes, mediaType, level } = await admin.preview(actor, params.id);
      return reply
        .type(mediaType)
        .headers({ 'x-mature-level': level, 'x-content-type-options': 'nosniff' })
        .send(bytes);
    },
  );

  const level = z.coerce.number().int().min(0).max(32).default(0).describe('1 PG, 2 PG-13, 4 R, 8 X, 16 XXX');
  app.put(
    `${PATH}/:id/preview`,
    {
      ...PICTURE_UPLOAD,
      schema: {
        ...one,
        ...answersModel,
        summary: "Replace a model's preview",
        querystring: z.object({ mature_level: level }),
      },
    },
    async (request) =>
      view(await admin.setPreview(request.actor, request.params.id, uploadOf(request), request.query.mature_level)),
  );
}
