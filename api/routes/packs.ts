import { z } from 'zod';
import { PACK_LIMITS } from '../../core/curation/packs/manifest.js';
import type { Services } from '../../core/services.js';
import { REFUSALS } from '../errors.js';
import { taskSchema, toTaskView } from '../task-view.js';
import type { App } from '../types.js';
import { upload, uploadOf } from '../uploads.js';

export function packRoutes(app: App, { packs }: Pick<Services, 'packs'>): void {
  const tags = ['packs'];
  const response = { 202: taskSchema, ...REFUSALS };

  app.post(
    '/api/v1/packs/export',
    {
      schema: {
        tags,
        summary: 'Download entries, with all that they refer to, as a zip',
        body: z.strictObject({
          entries: z
            .array(z.string().max(300))
            .min(1)
            .max(PACK_LIMITS.maxEntries)
            .describe('Each `kind:id`, or a kind'),
          covers: z.boolean().default(true),
        }),
      },
    },
    async ({ actor, body }, reply) => {
      const pack = await packs.export(actor, body.entries, body.covers);
      return reply.type('application/zip').header('content-disposition', 'attachment; filename="pack.zip"').send(pack);
    },
  );

  app.post(
    '/api/v1/packs/import',
    {
      ...upload('a pack', PACK_LIMITS.maxBytes),
      schema: {
        tags,
        summary: 'Import the pack that is sent as the body',
        querystring: z.object({ overwrite: z.stringbool().default(false) }),
        response,
      },
    },
    async (request, reply) => {
      const task = await packs.importPack(request.actor, uploadOf(request), request.query.overwrite);
      return reply.code(202).send(toTaskView(task));
    },
  );

  app.post(
    '/api/v1/packs/import-gaze',
    {
      schema: {
        tags,
        summary: "Import a GAZE folder that lies on Troupe's machine",
        body: z.strictObject({ folder: z.string().min(1).max(4096), overwrite: z.boolean().default(false) }),
        response,
      },
    },
    async ({ actor, body }, reply) =>
      reply.code(202).send(toTaskView(await packs.importGaze(actor, body.folder, body.overwrite))),
  );
}
