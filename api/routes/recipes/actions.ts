import { z } from 'zod';
import { inEnglish } from '../../../core/base/i18n/phrases.js';
import { importSchema } from '../../../core/curation/recipes/import-task.js';
import { RECIPE_LIMITS } from '../../../core/curation/recipes/limits.js';
import type { Recipes } from '../../../core/curation/recipes/recipes.js';
import type { RequestRecord } from '../../../core/rendering/queue/records.js';
import { REFUSALS } from '../../errors.js';
import { taskSchema, toTaskView } from '../../task-view.js';
import type { App } from '../../types.js';
import { upload, uploadOf } from '../../uploads.js';
import { matchedSchema, RECIPES_PATH, type Remade, remadeSchema, toMatchedView } from './views.js';

const FILE = upload('a picture or a .recipe.json', RECIPE_LIMITS.pictureBytes);

const presetChoices = z
  .strictObject({
    name: z.string().trim().min(1).max(RECIPE_LIMITS.title).describe("The recipe's title, unless given"),
    keep_seed: z.boolean(),
  })
  .partial();
const savedSchema = z.object({ preset_id: z.string(), slug: z.string(), name: z.string(), notes: z.array(z.string()) });

export function recipeActionRoutes(app: App, recipes: Recipes): void {
  const tags = ['recipes'];
  const one = { tags, params: z.object({ id: z.string() }) };
  const started = { 202: taskSchema, ...REFUSALS };
  const queued = { 202: remadeSchema, ...REFUSALS };

  app.post(
    `${RECIPES_PATH}/match`,
    {
      ...FILE,
      schema: {
        tags,
        summary: 'Match the models of the picture in the body, without storing it',
        response: { 200: matchedSchema, ...REFUSALS },
      },
    },
    async (request) => toMatchedView(await recipes.match(request.actor, uploadOf(request))),
  );

  app.post(
    `${RECIPES_PATH}/remake`,
    { ...FILE, schema: { tags, summary: 'Remake the picture in the body, without storing it', response: queued } },
    async (request, reply) => reply.code(202).send(toRemade(await recipes.remake(request.actor, uploadOf(request)))),
  );

  app.post(
    `${RECIPES_PATH}/:id/remake`,
    { schema: { ...one, summary: 'Remake a recipe', response: queued } },
    async ({ actor, params }, reply) => reply.code(202).send(toRemade(await recipes.remake(actor, params.id))),
  );

  app.post(
    `${RECIPES_PATH}/:id/preset`,
    {
      schema: {
        ...one,
        summary: 'Save a recipe as a preset',
        body: presetChoices.nullish(),
        response: { 201: savedSchema, ...REFUSALS },
      },
    },
    async ({ actor, params, body }, reply) => {
      const choices = { name: body?.name, keepsSeed: body?.keep_seed };
      const { preset, notes } = await recipes.saveAsPreset(actor, params.id, choices);
      return reply
        .code(201)
        .send({ preset_id: preset.id, slug: preset.slug, name: preset.name, notes: notes.map(inEnglish) });
    },
  );

  app.post(
    `${RECIPES_PATH}/uploads`,
    {
      ...FILE,
      schema: {
        tags,
        summary: 'Hand in a file for an import to name',
        querystring: z.object({ name: z.string().max(300).default('') }),
        response: { 201: z.object({ id: z.string() }), ...REFUSALS },
      },
    },
    async (request, reply) =>
      reply.code(201).send({ id: await recipes.upload(request.actor, uploadOf(request), request.query.name) }),
  );

  app.post(
    `${RECIPES_PATH}/import`,
    { schema: { tags, summary: 'Import folders, files, links and uploads', body: importSchema, response: started } },
    async ({ actor, body }, reply) => reply.code(202).send(toTaskView(await recipes.import(actor, body))),
  );

  app.post(
    `${RECIPES_PATH}/download`,
    {
      schema: {
        tags,
        summary: 'Download the missing LoRAs of recipes from Civitai',
        body: z.strictObject({
          ids: z.union([z.literal('all'), z.array(z.string().max(100)).min(1).max(RECIPE_LIMITS.named)]),
        }),
        response: started,
      },
    },
    async ({ actor, body }, reply) => reply.code(202).send(toTaskView(await recipes.downloadMissing(actor, body.ids))),
  );
}

function toRemade({ jobs }: RequestRecord): Remade {
  return {
    jobs: jobs.map(({ id }) => ({ job_id: id, status: 'queued' })),
    notes: jobs.flatMap(({ plan }) => plan.warnings.map(inEnglish)),
  };
}
