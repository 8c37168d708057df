import { readFile } from 'node:fs/promises';
import fastifyStatic from '@fastify/static';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { UserError } from '../core/base/common/errors.js';
import { packagePath } from '../core/base/common/package-path.js';
import type { App } from './types.js';

/** Named one by one, so that any other address still gets the API's own 404. */
export const SECTION_NAMES = [
  'library',
  'generate',
  'gallery',
  'workflows',
  'models',
  'recipes',
  'schedules',
  'settings',
  'moderation',
  'tasks',
  'keys',
] as const;
export type SectionName = (typeof SECTION_NAMES)[number];

const HEADERS = {
  'content-security-policy': [
    "default-src 'none'",
    "script-src 'self'",
    "style-src 'self'",
    "connect-src 'self'",
    "img-src 'self' blob: data:",
    "media-src 'self'",
    "base-uri 'none'",
    "form-action 'none'",
    "frame-ancestors 'none'",
  ].join('; '),
  'x-content-type-options': 'nosniff',
  'referrer-policy': 'same-origin',
};

/** The page and its assets need no key: all that they show comes from the API, which does. */
export async function serveConsole(app: App): Promise<void> {
  const hidden = { schema: { hide: true } };
  await app.register(async (scope) => {
    await scope.register(fastifyStatic, {
      root: packagePath('dist/console/assets'),
      serve: false,
      preCompressed: true,
      immutable: true,
      maxAge: '365d',
      suppressWarning: true,
    });
    scope.get<{ Params: { '*': string } }>('/assets/*', hidden, ({ params: { '*': name } }, reply) =>
      /^\w[\w.-]*$/.test(name) ? reply.headers(HEADERS).sendFile(name) : reply.callNotFound(),
    );
    for (const url of ['/', ...SECTION_NAMES.flatMap((name) => [`/${name}`, `/${name}/*`])]) {
      scope.get(url, hidden, sendPage);
    }
  });
}

async function sendPage(_request: FastifyRequest, reply: FastifyReply): Promise<FastifyReply> {
  const page = await readFile(packagePath('dist/console/index.html')).catch(() => {
    throw new UserError('unavailable', 'The console has not been built. Run `npm run build`.');
  });
  return reply.type('text/html; charset=utf-8').headers(HEADERS).header('cache-control', 'no-cache').send(page);
}
