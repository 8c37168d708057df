import { once } from 'node:events';
import { createServer } from 'node:http';
import { expect, onTestFinished, test } from 'vitest';
import { fetchPublic } from '../../../../core/base/net/fetch-public.js';
import { openPublic } from '../../../../core/base/net/open-public.js';

// Every name and address below leads to the test's own server, so even a broken guard reaches nothing else.
const resolver = async () => ['127.0.0.1'];
const options = { resolver, maxBytes: 100, allowedHosts: ['allowed.test'] };

async function site() {
  const seen = { connections: 0, keys: [] };
  const server = createServer(({ url, headers }, response) => {
    const { pathname, searchParams } = new URL(url, 'http://127.0.0.1');
    seen.keys.push(headers.authorization);
    if (pathname === '/go') response.writeHead(302, { location: searchParams.get('to') ?? '/go' }).end();
    else if (pathname === '/slow') response.write('a');
    else if (pathname === '/endless') response.write('a'.repeat(101));
    else if (pathname === '/huge') response.writeHead(200, { 'content-length': 1e9 }).write('a');
    else if (pathname === '/cut') response.write('a', () => response.destroy());
    else response.writeHead(pathname === '/' ? 200 : 404, { 'content-type': 'Text/Plain; charset=utf-8' }).end('hello');
  });
  server.on('connection', () => seen.connections++);
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  const at = (host, path = '/') => `http://${host}:${server.address().port}${path}`;
  return { seen, at, via: (target) => at('allowed.test', `/go?to=${encodeURIComponent(target)}`) };
}

test('an allowed host is fetched through redirects', async () => {
  const { at, via } = await site();
  expect(await fetchPublic(via('/'), options)).toEqual({
    bytes: Buffer.from('hello'),
    contentType: 'text/plain',
    url: at('allowed.test'),
  });
});

test.each(['127.0.0.1', '2130706433', '0x7f.1', '[::ffff:127.0.0.1]', 'other.test', 'allowed.test@other.test'])(
  '%s is refused before any connection, and after a redirect',
  async (host) => {
    const { at, via, seen } = await site();
    await expect(fetchPublic(at(host), options)).rejects.toMatchObject({ code: 'forbidden' });
    expect(seen.connections).toBe(0);
    await expect(fetchPublic(via(at(host)), options)).rejects.toMatchObject({ code: 'forbidden' });
    expect(seen.connections).toBe(1);
  },
);

test('a name is resolved once for a connection, so that it cannot change its answer', async () => {
  const { at } = await site();
  const asked = [];
  await fetchPublic(at('allowed.test'), { ...options, resolver: (host) => asked.push(host) && resolver() });
  expect(asked).toEqual(['allowed.test']);
});

test('secret headers stay with the first origin, even when a redirect leads back', async () => {
  const { at, via, seen } = await site();
  const response = await openPublic(via(via(at('second.test', `/go?to=${at('allowed.test')}`))), {
    resolver,
    allowedHosts: ['allowed.test', 'second.test'],
    secretHeaders: { authorization: 'key' },
  });
  await response.close();
  expect(seen.keys).toEqual(['key', 'key', undefined, undefined]);
});

test.each([
  ['/go', /redirected more than 5/],
  ['/go?to=data:text/plain,a', /not a web address/],
  ['/endless', /limit of 100 bytes/],
  ['/huge', /limit of 100 bytes/],
  ['/cut', /connection to allowed.test:\d+ failed/],
  ['/missing', /HTTP 404/],
])('%s fails with its cause', async (path, cause) => {
  const { at } = await site();
  await expect(fetchPublic(at('allowed.test', path), options)).rejects.toThrow(cause);
});

test('a slow answer ends at the time limit, and a slow lookup with the signal', async () => {
  const url = (await site()).at('allowed.test', '/slow');
  await expect(fetchPublic(url, { ...options, timeoutMs: 50 })).rejects.toThrow(/took over/);
  const stop = new AbortController();
  const stalled = () => new Promise(() => setImmediate(() => stop.abort(new Error('stopped'))));
  await expect(fetchPublic(url, { ...options, resolver: stalled, signal: stop.signal })).rejects.toThrow('stopped');
  await expect(fetchPublic(url, { ...options, resolver: async () => [] })).rejects.toThrow('ENOTFOUND');
});
