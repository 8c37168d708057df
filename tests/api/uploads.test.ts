import Fastify from 'fastify';
import { pino } from 'pino';
import { expect, test } from 'vitest';
import { answerErrors } from '../../api/errors.js';
import { acceptJson } from '../../api/json-body.js';
import type { App } from '../../api/types.js';
import { acceptUploads, PICTURE_UPLOAD, uploadOf } from '../../api/uploads.js';

const app: App = Fastify();
acceptJson(app);
acceptUploads(app);
answerErrors(app, pino({ level: 'silent' }));
app.put('/picture', PICTURE_UPLOAD, async (request) => ({ size: uploadOf(request).length }));
app.put('/json', async () => ({}));

test.each([
  ['/picture', 'image/png', 25 * 2 ** 20, 200, String(25 * 2 ** 20)],
  ['/picture', 'Application/Octet-Stream', 3, 200, '3'],
  ['/picture', 'image/png', 25 * 2 ** 20 + 1, 413, 'limit for a picture is 25 MB'],
  ['/picture', 'application/json', 3, 400, 'Send the bytes of a picture'],
  ['/picture', 'application/zip', 0, 400, 'empty'],
  ['/json', 'image/png', 3, 400, 'Send JSON'],
])('%s with %s of %i bytes answers %i', async (url, type, size, status, text) => {
  const answer = await app.inject({ method: 'PUT', url, headers: { 'content-type': type }, body: Buffer.alloc(size) });
  expect([answer.statusCode, answer.body]).toEqual([status, expect.stringContaining(text)]);
});
