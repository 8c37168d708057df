import { z } from 'zod';
import { draftRequestSchema, feedbackSchema } from '../../core/curation/authoring/draft-request.js';
import type { Draft } from '../../core/curation/authoring/draft-store.js';
import { createMissingSchema } from '../../core/curation/authoring/missing-entries.js';
import { KIND_NAMES } from '../../core/library/entries/kinds.js';
import type { Services } from '../../core/services.js';
import { REFUSALS } from '../errors.js';
import { dropNulls } from '../json-body.js';
import { PAGE_QUERY, pageSchema } from '../paging.js';
import { taskSchema, toTaskView } from '../task-view.js';
import type { App } from '../types.js';
import { BASE, nameSchema, nameView } from './library/shapes.js';

const PATH = '/api/v1/drafts';

const data = z.record(z.string(), z.unknown()).describe("The entry's JSON");
const draftSchema = z.object({
  id: z.string(),
  created_at: z.iso.datetime(),
  request: draftRequestSchema,
  entries: z.array(z.object({ kind: z.enum(KIND_NAMES), data })).describe('A character comes after its outfit'),
  tags: z
    .object({
      checked: z.boolean().describe('False when there is no tag index'),
      fixed: z.array(z.object({ from: z.string(), to: z.string() })),
      unknown: z.array(z.string()),
    })
    .describe('What Troupe found in the tags as the LLM wrote them'),
});
export type DraftView = z.infer<typeof draftSchema>;

function toView({ id, createdAt, request, entries, tags }: Draft): DraftView {
  return { id, created_at: new Date(createdAt).toISOString(), request, entries, tags };
}

export function authoringRoutes(app: App, { authoring }: Pick<Services, 'authoring'>): void {
  const { drafts } = authoring;
  const tags = ['drafts'];
  const one = { tags, params: z.object({ id: z.string() }) };
  const started = { 202: taskSchema, ...REFUSALS };
  const shown = { 200: draftSchema, ...REFUSALS };

  app.post(
    PATH,
    {
      preValidation: dropNulls,
      schema: {
        tags,
        summary: 'Have the LLM draft an entry. The draft gets the id of the task',
        body: draftRequestSchema,
        response: started,
      },
    },
    async ({ actor, body }, reply) => reply.code(202).send(toTaskView(await drafts.create(actor, body))),
  );

  app.get(
    PATH,
    {
      schema: {
        tags,
        summary: 'Drafts that wait for approval, newest first',
        querystring: z.object(PAGE_QUERY),
        response: {
          200: pageSchema(draftSchema).extend({ has_llm: z.boolean().describe('Whether new drafts can be made') }),
          ...REFUSALS,
        },
      },
    },
    async ({ actor, query }) => {
      const { items, next } = await drafts.list(actor, query);
      return { items: items.map(toView), next, has_llm: authoring.hasLlm };
    },
  );

  app.get(`${PATH}/:id`, { schema: { ...one, summary: 'One draft', response: shown } }, async ({ actor, params }) =>
    toView(await drafts.get(actor, params.id)),
  );

  app.put(
    `${PATH}/:id`,
    {
      schema: {
        ...one,
        summary: "Replace the JSON of a draft's entries",
        body: z.object({ entries: z.array(z.object({ data })) }),
        response: shown,
      },
    },
    async ({ actor, params, body }) =>
      toView(await drafts.edit(actor, params.id, () => body.entries.map(({ data }) => data))),
  );

  app.post(
    `${PATH}/:id/retry`,
    {
      preValidation: dropNulls,
      schema: {
        ...one,
        summary: 'Have the LLM write a new draft in place of this one',
        body: z.strictObject({ feedback: feedbackSchema.optional() }).nullish(),
        response: started,
      },
    },
    async ({ actor, params, body }, reply) =>
      reply.code(202).send(toTaskView(await drafts.retry(actor, params.id, body?.feedback))),
  );

  app.post(
    `${PATH}/:id/approve`,
    {
      schema: {
        ...one,
        summary: "Save all of a draft's entries to the library, or none",
        response: { 201: z.object({ entries: z.array(nameSchema) }), ...REFUSALS },
      },
    },
    async ({ actor, params }, reply) =>
      reply.code(201).send({ entries: (await drafts.approve(actor, params.id)).map(nameView) }),
  );

  app.delete(`${PATH}/:id`, { schema: { ...one, summary: 'Discard a draft' } }, async ({ actor, params }, reply) => {
    await drafts.discard(actor, params.id);
    return reply.code(204).send();
  });

  app.post(
    `${BASE}/create-missing`,
    {
      preValidation: dropNulls,
      schema: {
        tags: ['library'],
        summary: 'Create an entry for each LoRA and checkpoint that has none',
        body: createMissingSchema.nullish(),
        response: started,
      },
    },
    async ({ actor, body }, reply) =>
      reply.code(202).send(toTaskView(await authoring.createMissing(actor, body ?? {}))),
  );
}
