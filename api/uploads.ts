import type { FastifyError, FastifyRequest } from 'fastify';
import { UserError } from '../core/base/common/errors.js';
import { megabytes } from '../core/base/zip/read-zip.js';
import type { App } from './types.js';

const RAW_TYPES = /^(?:image\/|application\/(?:zip|x-zip-compressed|octet-stream)\b)/i;

interface UploadOptions {
  bodyLimit: number;
  onRequest(request: FastifyRequest): Promise<void>;
  errorHandler(error: FastifyError): never;
}

/** Teaches the API to read raw bodies, on the routes that ask for them. */
export function acceptUploads(app: App): void {
  app.addContentTypeParser<Buffer>(RAW_TYPES, { parseAs: 'buffer' }, async (request: FastifyRequest, bytes: Buffer) => {
    if (uploading.has(request)) return bytes;
    throw new UserError('invalid_request', 'Send JSON, as Content-Type: application/json.');
  });
}

const uploading = new WeakSet<FastifyRequest>();

/** Spread it into a route's options, give the route no body schema, and read the bytes with `uploadOf`. */
export function upload(what: string, maxBytes: number): UploadOptions {
  return {
    bodyLimit: maxBytes,
    async onRequest(request): Promise<void> {
      if (!RAW_TYPES.test(request.headers['content-type'] ?? '')) {
        throw new UserError(
          'invalid_request',
          `Send the bytes of ${what} as the body, with its own Content-Type or application/octet-stream.`,
        );
      }
      uploading.add(request);
    },
    errorHandler(error): never {
      if (error.code !== 'FST_ERR_CTP_BODY_TOO_LARGE') throw error;
      throw new UserError('too_large', `The body is too large. The limit for ${what} is ${megabytes(maxBytes)}.`);
    },
  };
}

export const PICTURE_UPLOAD = upload('a picture', 25 * 2 ** 20);

export function uploadOf({ body }: { body: unknown }): Buffer {
  if (Buffer.isBuffer(body) && body.length > 0) return body;
  throw new UserError('invalid_request', 'The body is empty. Send the file itself, as with curl --data-binary @FILE.');
}
