import { Agent, fetch, type Response } from 'undici';
import { UserError } from '../../base/common/errors.js';
import { phrase } from '../../base/i18n/phrases.js';
import { PICTURE_LIMITS } from './limits.js';

/** The last two hold Discord's copies of what embeds show. */
const DISCORD_ORIGINS = [
  'https://cdn.discordapp.com',
  'https://media.discordapp.net',
  'https://images-ext-1.discordapp.net',
  'https://images-ext-2.discordapp.net',
];
const MAX_REDIRECTS = 3;
const MAX_BYTES = PICTURE_LIMITS.megabytes * 1024 * 1024;

export interface PictureLink {
  url: string;
  /** In bytes, as claimed. It spares a download, and is not relied on. */
  size?: number;
}

export function isOnDiscord(url: string, apiUrl: string): boolean {
  if (!URL.canParse(url)) return false;
  const { protocol, host } = new URL(url);
  return [...DISCORD_ORIGINS, new URL(apiUrl).origin].includes(`${protocol}//${host}`);
}

export async function download({ url, size = 0 }: PictureLink, apiUrl: string): Promise<Buffer> {
  assertSmallEnough(size);
  // Never the global dispatcher, which discord.js shares.
  const dispatcher = new Agent();
  const signal = AbortSignal.timeout(PICTURE_LIMITS.downloadSeconds * 1000);
  try {
    let address = url;
    for (let redirects = 0; ; redirects++) {
      if (!isOnDiscord(address, apiUrl)) throw new UserError('forbidden', phrase('picture.elsewhere'));
      const response = await fetch(address, { dispatcher, signal, redirect: 'manual' });
      if (response.ok) return await readBody(response);
      const location = response.headers.get('location');
      if (!location || redirects === MAX_REDIRECTS) throw new Error(`HTTP ${response.status}`);
      address = new URL(location, address).href;
    }
  } catch (cause) {
    throw cause instanceof UserError ? cause : new UserError('unavailable', phrase('picture.notFetched'), { cause });
  } finally {
    await dispatcher.destroy();
  }
}

async function readBody({ headers, body }: Response): Promise<Buffer> {
  assertSmallEnough(Number(headers.get('content-length')));
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of body ?? []) {
    size += chunk.length;
    assertSmallEnough(size);
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

function assertSmallEnough(bytes: number): void {
  if (bytes > MAX_BYTES) throw new UserError('too_large', phrase('picture.tooManyBytes', PICTURE_LIMITS));
}
