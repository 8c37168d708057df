import { once } from 'node:events';
import { createServer } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { Refusal } from './refusals.js';
import { parseBody } from './request-body.js';
import { route } from './routes/router.js';
import { Uplink } from './uplink.js';

const API_PREFIX = /^\/api\/v10(?=\/)/;

function refuse(world, request, error) {
  const { method, path, body } = request;
  const isRefusal = error instanceof Refusal;
  const status = isRefusal ? error.status : 500;
  request.code = error.code;
  // A body odd enough to trip the rig itself must show up in a test too.
  if (!isRefusal || error.isViolation) {
    const problem = isRefusal ? error.message : error.stack;
    world.violations.push({ method, path, status, code: error.code, problem, body });
  }
  return { status, body: isRefusal ? error.body : { code: 0, message: error.message } };
}

function apply(world, request, headers) {
  try {
    const result = route(world, request, headers);
    if (result === undefined) return { status: 204 };
    return result.raw ?? { status: 200, body: result };
  } catch (error) {
    return refuse(world, request, error);
  }
}

async function readRequest(world, incoming) {
  const chunks = [];
  for await (const chunk of incoming) chunks.push(chunk);
  const bytes = Buffer.concat(chunks);
  const url = new URL(incoming.url, world.origin);
  const request = {
    method: incoming.method,
    path: decodeURIComponent(url.pathname.replace(API_PREFIX, '')),
    query: Object.fromEntries(url.searchParams),
    isApi: API_PREFIX.test(url.pathname),
    size: bytes.length,
  };
  return { request, bytes };
}

async function replyTo(world, request, bytes, incoming) {
  const { headers, socket } = incoming;
  try {
    Object.assign(request, parseBody(headers['content-type'] ?? '', bytes));
  } catch (error) {
    return refuse(world, request, error);
  }
  const intercept = world.intercepts.find((candidate) => candidate.appliesTo(request));
  request.intercepted = Boolean(intercept);
  const applyNow = () => apply(world, request, headers);
  return intercept ? intercept.handle(request, applyNow, () => socket.destroyed) : applyNow();
}

async function serve(world, uplink, incoming, response) {
  const { request, bytes } = await readRequest(world, incoming);
  const isGone = () => incoming.socket.destroyed;
  await uplink.carry(bytes.length, isGone);
  // What was given up half way never arrived.
  if (world.settings.uplinkMbits && isGone()) return undefined;
  if (world.settings.delayMs) await sleep(world.settings.delayMs);
  request.at = performance.now();
  if (world.settings.keepHistory) world.requests.push(request);
  const reply = await replyTo(world, request, bytes, incoming);
  // A true reset: discord.js retries after that, but not after an orderly close.
  if (!reply) return incoming.socket.destroyed || incoming.socket.resetAndDestroy();
  request.status = reply.status;
  const json = reply.body === undefined ? undefined : JSON.stringify(reply.body);
  response.setHeader('date', new Date(Date.now() + world.settings.clockOffsetMs).toUTCString());
  response.writeHead(reply.status, { ...(json && { 'content-type': 'application/json' }), ...reply.headers });
  return response.end(reply.bytes ?? json);
}

/** Serves REST, the CDN and the gateway on one loopback port. Returns the function that stops it. */
export async function listen(world) {
  const uplink = new Uplink(world.settings);
  const server = createServer((incoming, response) => {
    serve(world, uplink, incoming, response).catch((error) => {
      // A bot killed in the middle of an upload is expected. Anything else is a fault of the test or the rig.
      if (incoming.complete) refuse(world, { method: incoming.method, path: incoming.url }, error);
      response.destroy();
    });
  });
  // Closing an idle connection just as the bot reuses it would be a fault that no test asked for.
  server.keepAliveTimeout = 0;
  server.on('upgrade', (request, socket, head) => world.gateway.upgrade(request, socket, head));
  await once(server.listen({ port: world.settings.port, host: '127.0.0.1', backlog: 4096 }), 'listening');
  world.origin = `http://127.0.0.1:${server.address().port}`;
  return () => {
    const closed = new Promise((resolve) => server.close(resolve));
    world.gateway.disconnect();
    server.closeAllConnections();
    return closed;
  };
}
