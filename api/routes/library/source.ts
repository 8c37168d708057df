import { pipeline, type Readable, Transform } from 'node:stream';
import type { FastifyRequest } from 'fastify';
import { decodeText } from '../../../core/base/common/decode-text.js';

const bodies = new WeakMap<FastifyRequest, Buffer[]>();

/** A `preParsing` hook. The parsed body has lost the place of its integer keys and the last digits of long numbers. */
export async function keepSource(request: FastifyRequest, _reply: unknown, payload: Readable): Promise<Readable> {
  const chunks: Buffer[] = [];
  let room = request.routeOptions.bodyLimit;
  bodies.set(request, chunks);
  const copier = new Transform({
    transform(chunk: Buffer, _encoding, pass): void {
      room -= chunk.length;
      if (room >= 0) chunks.push(chunk);
      pass(null, chunk);
    },
  });
  // An error reaches Fastify through the stream that it is given.
  return pipeline(payload, copier, () => undefined);
}

export function sourceOf(request: FastifyRequest): string {
  return decodeText(Buffer.concat(bodies.get(request) ?? []));
}
