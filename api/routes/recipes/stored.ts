import type { FastifyReply } from 'fastify';
import { z } from 'zod';
import { tagsSchema } from '../../../core/curation/recipes/import-task.js';
import { RECIPE_LIMITS } from '../../../core/curation/recipes/limits.js';
import type { Recipes } from '../../../core/curation/recipes/recipes.js';
import { LIMITS } from '../../../core/planning/prompt/selection.js';
import { REFUSALS } from '../../errors.js';
import { PAGE_QUERY, pageSchema } from '../../paging.js';
import type { App } from '../../types.js';
import { RECIPES_PATH, recipeSchema, summarySchema, toRecipeView, toSummary } from './views.js';

const ONE = `${RECIPES_PATH}/:id`;

const changesSchema = z
  .strictObject({
    title: z.string().trim().min(1).max(RECIPE_LIMITS.title),
    tags: tagsSchema,
    favourite: z.boolean(),
    positive: z.string().max(LIMITS.text),
    negative: z.string().max(LIMITS.text),
  })
  .partial();

export function storedRecipeRoutes(app: App, recipes: Recipes): void {
  const tags = ['recipes'];
  const one = { tags, params: z.object({ id: z.string() }) };
  const response = { 200: recipeSchema, ...REFUSALS };
  const sendWebp = (reply: FastifyReply, bytes: Buffer, cache: string): FastifyReply =>
    reply.type('image/webp').headers({ 'cache-control': cache, 'x-content-type-options': 'nosniff' }).send(bytes);

  app.get(
    RECIPES_PATH,
    {
      schema: {
        tags,
        summary: 'Search the recipes, the latest import first',
        querystring: z.object({
          query: z.string().max(300).optional().describe("Words of the title, tags, prompt or models' names"),
          tag: z.string().max(300).optional(),
          favourite: z.stringbool().optional(),
          ...PAGE_QUERY,
        }),
        response: { 200: pageSchema(summarySchema), ...REFUSALS },
      },
    },
    async ({ actor, query }) => {
      const { items, next } = await recipes.list(actor, query);
      return { items: items.map(toSummary), next };
    },
  );

  app.get(ONE, { schema: { ...one, summary: 'A recipe, with its models matched', response } }, async (request) =>
    toRecipeView(await recipes.get(request.actor, request.params.id)),
  );

  app.patch(
    ONE,
    { schema: { ...one, summary: 'Edit a recipe', body: changesSchema, response } },
    async ({ actor, params, body }) => toRecipeView(await recipes.change(actor, params.id, body)),
  );

  app.delete(ONE, { schema: { ...one, summary: 'Delete a recipe' } }, async ({ actor, params }, reply) => {
    await recipes.remove(actor, params.id);
    return reply.code(204).send();
  });

  app.get(
    `${ONE}/image`,
    { schema: { ...one, summary: "A recipe's picture, as a WebP that carries the recipe" } },
    async ({ actor, params }, reply) => sendWebp(reply, await recipes.picture(actor, params.id), 'no-store'),
  );

  app.get(
    `${ONE}/thumbnail`,
    {
      schema: {
        ...one,
        summary: "A small WebP of a recipe's picture",
        querystring: z.object({ size: z.coerce.number().int().min(16).max(1024).default(320) }),
      },
    },
    async ({ actor, params, query }, reply) =>
      sendWebp(reply, await recipes.picture(actor, params.id, query.size), 'private, max-age=86400'),
  );

  app.get(
    `${ONE}/file`,
    {
      schema: {
        ...one,
        summary: "A recipe as LoRA Manager's .recipe.json",
        querystring: z.object({ folder: z.string().max(4096).optional().describe('Where its picture will lie') }),
      },
    },
    async ({ actor, params, query }, reply) => {
      const document = await recipes.document(actor, params.id, query.folder);
      const disposition = `attachment; filename="${params.id.toLowerCase()}.recipe.json"`;
      return reply.type('application/json').header('content-disposition', disposition).send(Buffer.from(document));
    },
  );
}
