import { extname } from 'node:path';
import { checkList, checkText } from './limits/checks.js';
import { snowflake } from './protocol.js';
import { invalid, Refusal } from './refusals.js';

const CONTENT_TYPES = {
  '.png': 'image/png',
  '.jpg': 'image/jpeg',
  '.jpeg': 'image/jpeg',
  '.webp': 'image/webp',
  '.gif': 'image/gif',
  '.mp4': 'video/mp4',
  '.webm': 'video/webm',
  '.json': 'application/json',
  '.txt': 'text/plain',
};

function newAttachment(world, channel, { name: givenName, bytes, spoiler = false, ...rest }) {
  const id = snowflake();
  // Discord rewrites awkward names, after which an attachment:// with the old name finds nothing.
  const name = givenName.replaceAll(' ', '_').replace(/[^\w.-]/g, '') || 'unknown';
  const now = Math.floor(Date.now() / 1000);
  const signature = `ex=${(now + 86_400).toString(16)}&is=${now.toString(16)}&hm=${BigInt(id).toString(16)}`;
  return {
    id,
    name,
    bytes,
    size: bytes.length,
    spoiler: spoiler || name.startsWith('SPOILER_'),
    contentType: CONTENT_TYPES[extname(name).toLowerCase()] ?? 'application/octet-stream',
    url: `${world.origin}/attachments/${channel.id}/${id}/${name}?${signature}`,
    ...rest,
  };
}

/** Takes bytes, or `{name, bytes}` with any of `contentType`, `size` and `url` to be claimed in place of the truth. */
export function memberUpload(world, channel, file) {
  const fields = Buffer.isBuffer(file) ? { bytes: file } : file;
  const attachment = newAttachment(world, channel, { name: 'image.png', ...fields });
  world.files.set(attachment.id, attachment);
  return attachment;
}

/** What a message holds after a request: without a list the old files stay, and with one only the listed. */
export function attachmentsAfter(world, channel, existing, { body, files, uploadLimit }) {
  const listed = body.attachments ?? [];
  checkList('attachments', listed, 0, Number.POSITIVE_INFINITY, (path, { id, description }) => {
    checkText(`${path}.description`, description, 0, 1024);
    if (![...existing, ...files].some((file) => file.id === String(id))) invalid(`${path}.id`, 'names no file');
  });
  const entryFor = (file) => listed.find((entry) => String(entry.id) === file.id);
  const kept = existing
    .filter((file) => body.attachments === undefined || entryFor(file))
    .map((file) => ({ ...file, spoiler: entryFor(file)?.is_spoiler ?? file.spoiler }));
  const added = files.map((file) => {
    const { filename, description, is_spoiler: spoiler } = entryFor(file) ?? {};
    if (file.bytes.length > uploadLimit) {
      throw new Refusal('tooLarge', {
        detail: `${file.name} has ${file.bytes.length} bytes of ${uploadLimit} allowed`,
      });
    }
    const attachment = newAttachment(world, channel, {
      name: filename ?? file.name,
      bytes: file.bytes,
      description,
      spoiler,
    });
    return world.settings.keepHistory ? attachment : { ...attachment, bytes: undefined };
  });
  return [...kept, ...added];
}
