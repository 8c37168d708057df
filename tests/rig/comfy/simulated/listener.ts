import { once } from 'node:events';
import { createServer } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { plainError } from './replies.js';
import { answer } from './routes.js';

function parseTarget(target) {
  const { pathname, searchParams } = new URL(target, 'http://127.0.0.1');
  return { path: pathname.replace(/^\/api(?=\/)/, ''), query: searchParams };
}

function isCrossSite({ origin, host, 'sec-fetch-site': site }) {
  return site === 'cross-site' || (origin !== undefined && origin.replace(/^\w+:\/\//, '') !== host);
}

async function respond(machine, incoming, response, isAlive) {
  const { method, headers, url } = incoming;
  const request = { method, headers, ...parseTarget(url), body: await buffer(incoming) };
  machine.requests.push(`${method} ${request.path}`);
  const handle = () => (isCrossSite(headers) ? plainError(403) : answer(machine, request));

  const intercept = machine.intercepts.find((candidate) => candidate.appliesTo(request));
  const { status, reset, afterHandling } = intercept?.fault ?? {};
  if (intercept) intercept.hits++;
  const early = afterHandling ? await handle() : undefined;
  await intercept?.stall();
  if (!isAlive()) return;
  if (reset) {
    incoming.socket.resetAndDestroy();
    return;
  }
  const reply = status ? plainError(status) : (early ?? (await handle()));
  response.writeHead(reply.status, {
    'content-type': reply.type,
    'content-length': Buffer.byteLength(reply.body),
    ...reply.headers,
  });
  response.end(reply.body);
}

function upgrade(machine, request, connection, head) {
  const { queue, sockets } = machine;
  const { path, query } = parseTarget(request.url);
  machine.connections++;
  connection.on('error', () => connection.destroy());
  const refusal = (machine.refusesSockets && 503) || (path !== '/ws' && 404) || (isCrossSite(request.headers) && 403);
  if (refusal) {
    connection.end(`HTTP/1.1 ${refusal} Refused\r\nConnection: close\r\nContent-Length: 0\r\n\r\n`);
    return;
  }
  sockets.accept(request, connection, head, query.get('clientId'), (clientId) => {
    sockets.send('status', { status: queue.status(), sid: clientId }, clientId);
    const node = queue.running?.clientId === clientId ? queue.running.currentNode : undefined;
    if (node !== undefined) sockets.send('executing', { node }, clientId);
  });
}

/** Opens the port. Closing cuts every connection at once, as the death of a process does. */
export async function listen(machine, port) {
  const connections = new Set();
  const server = createServer({ keepAliveTimeout: 75_000 }, (request, response) => {
    respond(machine, request, response, () => server.listening).catch(() => response.destroy());
  });
  server.on('upgrade', (request, connection, head) => upgrade(machine, request, connection, head));
  server.on('connection', (connection) => {
    connections.add(connection);
    connection.on('close', () => connections.delete(connection));
  });
  await once(server.listen(port, '127.0.0.1'), 'listening');
  return {
    port: server.address().port,
    async close() {
      const closed = once(server.close(), 'close');
      for (const connection of connections) connection.destroy();
      await closed;
    },
  };
}
