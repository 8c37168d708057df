import { Refusal } from '../refusals.js';
import { applicationRoutes } from './application.js';
import { channelRoutes } from './channels.js';
import { directoryRoutes } from './directory.js';
import { interactionRoutes } from './interactions.js';

function compile(routes, needsBotToken) {
  return Object.entries(routes).map(([line, handle]) => {
    const pattern = new RegExp(`^${line.replace(/:(\w+)/g, '(?<$1>[^/]+)')}$`);
    return { pattern, handle, needsBotToken };
  });
}

const ROUTES = [
  ...compile(interactionRoutes, false),
  ...compile({ ...channelRoutes, ...applicationRoutes, ...directoryRoutes }, true),
];

function download(world, path) {
  const file = world.files.get(/^\/attachments\/\d+\/(\d+)\//.exec(path)?.[1]);
  if (!file?.bytes) return { status: 404 };
  const headers = { 'content-type': file.contentType, 'content-length': file.bytes.length };
  return { status: 200, headers, bytes: file.bytes };
}

/** Gives a JSON body, nothing for 204, or a whole reply as `{raw}`. Throws a Refusal. */
export function route(world, request, headers) {
  if (!request.isApi) return { raw: download(world, request.path) };
  for (const { pattern, handle, needsBotToken } of ROUTES) {
    const match = pattern.exec(`${request.method} ${request.path}`);
    if (!match) continue;
    if (needsBotToken && headers.authorization !== `Bot ${world.settings.token}`) throw new Refusal('unauthorized');
    return handle(world, request, match.groups ?? {});
  }
  throw new Refusal('unknownRoute', { detail: 'the stand-in has no such route' });
}
