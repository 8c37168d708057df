import type { FastifyReply, FastifyRequest } from 'fastify';
import { UserError } from '../core/base/common/errors.js';
import { phrase } from '../core/base/i18n/phrases.js';
import type { ImageStore } from '../core/rendering/gallery/image-store.js';
import { mediaTypeOf } from '../core/rendering/gallery/media-types.js';

/** Streams a stored file, or the range of it that was asked for, so that a large video never sits in memory. */
export async function sendStoredFile(
  images: ImageStore,
  file: string,
  request: FastifyRequest,
  reply: FastifyReply,
  headers: Record<string, string>,
): Promise<FastifyReply> {
  const size = await images.sizeOnDisk(file);
  if (size === undefined) throw new UserError('not_found', phrase('gallery.fileGone'));
  const range = rangeOf(request.headers.range, size);
  const { start = 0, end = size - 1 } = range ?? {};
  reply.type(mediaTypeOf(file)).headers({ ...headers, 'accept-ranges': 'bytes', 'content-length': end - start + 1 });
  if (range) reply.code(206).header('content-range', `bytes ${start}-${end}/${size}`);
  return reply.send(images.stream(file, range));
}

/** Safari plays no video without ranges, and other browsers cannot seek. Any other kind gets the whole file. */
function rangeOf(header: string | undefined, size: number): { start: number; end: number } | undefined {
  const [, from, to] = header?.match(/^bytes=(\d+)-(\d*)$/) ?? [];
  const [start, end] = [Number(from), Math.min(to ? Number(to) : size, size - 1)];
  return start <= end ? { start, end } : undefined;
}
