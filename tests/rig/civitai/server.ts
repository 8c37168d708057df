import { once } from 'node:events';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import sharp from 'sharp';
import { Catalogue } from './catalogue.js';

const BROWSER = /mozilla|chrome|safari|firefox|opera|edge/i;
const PAGE = '<!DOCTYPE html><html><title>Sign in</title></html>';
const ERRORS = {
  401: { error: 'Unauthorized', message: 'You must be logged in to download this.' },
  403: { error: 'Early Access', message: 'This is in early access.', deadline: '2099-01-02T00:00:00.000Z' },
  410: { error: 'Model archived, not available for download' },
  429: { error: 'Too many requests' },
};

const json = (body, status = 200) => ({ status, type: 'application/json', body: JSON.stringify(body) });
const found = (body) => (body ? json(body) : json({ error: 'Not found' }, 404));
const page = (status = 200) => ({ status, type: 'text/html; charset=utf-8', body: PAGE });
const redirect = (location) => ({ status: 307, headers: { location } });

/**
 * A stand-in for Civitai at `url`, with its storage host at `storageUrl`. `env` holds the settings that lead to it.
 * - `publish(options)` adds a version: see catalogue.ts. `gate(versionId, 'login' | 'early')` restricts its download.
 * - `fault(pathPattern, fault, times = 1)`, where a fault is `{status, retryAfter}`, `{html, status}`, `{json}`,
 *   `{wrongId}`, `{redirect}`, `{cutAfter}` or `{stallAfter}` in bytes, `{noRange}` or `{corrupt}`.
 *   Files are under `/files/` and pictures under `/images/`.
 * - `requests` lists what both origins were asked, and `violations` each time that the key went astray.
 */
export async function startCivitai({ key = 'civitai-key-0123456789' } = {}) {
  const picture = await sharp({ create: { width: 48, height: 64, channels: 3, background: '#357' } })
    .jpeg()
    .toBuffer();
  const state = { key, picture, faults: [], gates: new Map(), requests: [], violations: [], signatures: new Set() };
  const servers = await Promise.all([listen(state, site), listen(state, storage)]);
  const [url, storageUrl] = servers.map((server) => `http://127.0.0.1:${server.address().port}`);
  state.catalogue = new Catalogue(url, storageUrl);
  return {
    ...{ url, storageUrl, key, catalogue: state.catalogue, requests: state.requests, violations: state.violations },
    env: { CIVITAI_URL: url, CIVITAI_API_KEY: key },
    publish: (options = {}) => state.catalogue.publish(options),
    gate: (versionId, kind) => void state.gates.set(versionId, kind),
    fault: (pattern, fault, times = 1) => void state.faults.push({ pattern, fault, times }),
    /** Forgets the faults and the requests. */
    reset() {
      state.faults.length = 0;
      state.requests.length = 0;
    },
    close() {
      for (const server of servers) server.close().closeAllConnections();
    },
  };
}

async function listen(state, route) {
  const server = createServer(async (incoming, response) => {
    const { method, headers, url } = incoming;
    const { pathname: path, searchParams: query } = new URL(url, 'http://127.0.0.1');
    const request = { method, path, query, headers, body: await text(incoming).catch(() => '') };
    state.requests.push(request);
    if (url.includes(state.key)) state.violations.push(`The key is in the URL of ${path}.`);
    if (route === storage && JSON.stringify(headers).includes(state.key)) state.violations.push('Storage got the key.');
    const armed = state.faults.find(({ pattern, times }) => times > 0 && path.match(pattern));
    if (armed) armed.times--;
    const fault = armed?.fault ?? {};
    send(response, replacement(fault) ?? route(state, request, fault), fault);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return server;
}

function replacement(fault) {
  const { status, retryAfter } = fault;
  if (fault.redirect) return redirect(fault.redirect);
  if (!status && !fault.html && !fault.json) return undefined;
  const reply = fault.html ? page(status) : json(fault.json ?? ERRORS[status] ?? { error: 'Unexpected' }, status);
  return { ...reply, headers: retryAfter === undefined ? {} : { 'retry-after': retryAfter } };
}

function send(response, { status, type = 'text/plain', body = '', headers = {} }, { cutAfter, stallAfter }) {
  const bytes = Buffer.from(body);
  response.writeHead(status, { 'content-type': type, 'content-length': bytes.length, ...headers });
  if ((cutAfter ?? stallAfter) === undefined) response.end(bytes);
  else response.write(bytes.subarray(0, cutAfter ?? stallAfter), () => cutAfter !== undefined && response.destroy());
}

function site(state, request, { wrongId }) {
  const { catalogue } = state;
  const { method, path } = request;
  if (path === '/login') return page();
  if (method === 'POST' && /^\/api\/v1\/model-versions\/by-hash(\/ids)?$/.test(path)) {
    return byHashes(catalogue, request, wrongId);
  }
  if (method !== 'GET') return json({ error: 'Method not allowed' }, 405);
  const [, kind, id] = path.match(/^\/api\/(.+)\/(\w+)$/) ?? [];
  const pick = (all, right) => (wrongId ? [...all.values()].findLast((other) => other !== right) : right);
  const version = (right) => found(catalogue.served(pick(catalogue.versions, right)));
  if (kind === 'v1/models' && catalogue.models.get(Number(id))?.poi) return found(undefined);
  if (kind === 'v1/models') return found(pick(catalogue.models, catalogue.models.get(Number(id))));
  if (kind === 'v1/model-versions') return version(catalogue.versions.get(Number(id)));
  if (kind === 'v1/model-versions/by-hash') return version(catalogue.withHash(id)[0]);
  return kind === 'download/models' ? download(state, Number(id), request) : page(404);
}

function byHashes(catalogue, { path, body, headers }, wrongId) {
  const isList = headers['content-type'] === 'application/json' && /^\[("[\da-f]{64}",?){1,100}\]$/i.test(body);
  if (!isList) return json({ error: 'Send an array of up to 100 SHA256 hashes.' }, 400);
  const owners = JSON.parse(body).flatMap((hash) =>
    catalogue.withHash(hash).map(({ id }) => ({ modelVersionId: id, hash: hash.toUpperCase() })),
  );
  if (path.endsWith('/ids')) return json(owners);
  // One for each file that matched, so a version may come twice.
  const right = owners.map(({ modelVersionId }) => catalogue.versions.get(modelVersionId));
  const versions = wrongId ? [...catalogue.versions.values()].filter((version) => !right.includes(version)) : right;
  return json(versions.map((version) => catalogue.served(version)).reverse());
}

function download({ catalogue, gates, key, signatures }, versionId, { query, headers }) {
  const version = catalogue.versions.get(versionId);
  if (catalogue.models.get(version?.modelId)?.mode === 'Archived') return json(ERRORS[410], 410);
  const file = version?.files.find(({ id, primary }) => (query.has('fileId') ? id === +query.get('fileId') : primary));
  if (!file) return found(undefined);
  const status = { early: 403, login: headers.authorization !== `Bearer ${key}` && 401 }[gates.get(versionId)];
  if (status) return BROWSER.test(headers['user-agent'] ?? '') ? redirect('/login') : json(ERRORS[status], status);
  const signature = crypto.randomUUID();
  signatures.add(signature);
  return redirect(`${catalogue.storageUrl}/files/${file.id}?signature=${signature}`);
}

function storage({ catalogue, picture, signatures }, { path, query, headers }, { noRange, corrupt }) {
  if (path.startsWith('/images/')) return { status: 200, type: 'image/jpeg', body: picture };
  // A signature serves once, which stands for its expiry.
  if (!signatures.delete(query.get('signature'))) return { status: 403, body: 'Request has expired' };
  const stored = catalogue.contents.get(Number(path.replace('/files/', '')));
  if (!stored) return { status: 404 };
  const bytes = corrupt ? Buffer.from(stored).reverse() : stored;
  const type = 'application/octet-stream';
  const start = Number(headers.range?.match(/^bytes=(\d+)-$/)?.[1]);
  if (noRange || Number.isNaN(start)) return { status: 200, type, body: bytes };
  if (start >= bytes.length) return { status: 416, headers: { 'content-range': `bytes */${bytes.length}` } };
  const range = `bytes ${start}-${bytes.length - 1}/${bytes.length}`;
  return { status: 206, type, body: bytes.subarray(start), headers: { 'content-range': range } };
}
