import { afterEach, describe, expect, it, onTestFinished, vi } from 'vitest';
import { SECTION_NAMES } from '../../api/serve-console.js';
import { systemClock } from '../../core/base/common/clock.js';
import { sharedApi } from '../rig/stage.js';
import { API_KEY } from '../rig/troupe.js';

const api = sharedApi({ TROUPE_ALLOW_ADULT: 'true' });
const { ask } = api;
const SMALL = { prompt: 'a lighthouse', width: 64, height: 64 };
const OPEN = /^\/(?:healthz|readyz|openapi\.json|docs(?:\/.*)?)$/;
const CONSOLE = new RegExp(`^/(?:(?:assets|${SECTION_NAMES.join('|')})(?:/\\*)?)?$`);
const newKey = async (name) => (await ask('POST', '/api/v1/keys', { body: { name } })).body;
const guarded = () =>
  api.troupe.program.routes
    .filter(({ url }) => !OPEN.test(url) && !CONSOLE.test(url))
    .map((route) => ({ ...route, path: route.url.replace(/:\w+|\*/g, 'x') }));
const skipAhead = (ms) => vi.setSystemTime(Date.now() + ms);
afterEach(() => vi.useRealTimers());

describe('the route table', () => {
  it('needs a right key everywhere but on the health checks, the docs and the console', async () => {
    expect(guarded().length).toBeGreaterThan(30);
    for (const [index, { method, path }] of guarded().entries()) {
      const answers = [
        await ask(method, path, { key: null }),
        await ask(method, path, { key: null, headers: { cookie: 'troupe_session=made-up' } }),
        await ask(method, path, { key: 'wrong', from: `2001:db8:${index}::1` }),
      ];
      expect(
        answers.map(({ status }) => status),
        `${method} ${path}`,
      ).toEqual([401, 401, 403]);
    }
  });

  it('lets a named key generate and follow jobs, and nothing else', async () => {
    const key = (await newKey('walker')).api_key;
    const admitted = new Set();
    for (const { method, url, path } of guarded()) {
      const { status } = await ask(method, path, { key });
      if (status !== 403) admitted.add(`${method.replace('HEAD', 'GET')} ${url}`);
    }
    expect([...admitted].sort()).toEqual([
      'DELETE /api/v1/job/:id',
      'GET /api/queue/:id/status',
      'GET /api/v1/job/:id',
      'GET /api/v1/job/:id/image',
      'GET /api/v1/job/:id/preview',
      'GET /api/v1/job/:id/sheet',
      'GET /api/v1/job/:id/zip',
      'GET /api/v1/presets',
      'POST /api/v1/generate',
      'POST /api/v1/generate/:preset',
      'POST /api/v1/job/:id/derive',
      'POST /api/v1/prompt/preview',
    ]);
  });
});

describe('named keys', () => {
  const generate = (key, count = 1) => ask('POST', '/api/v1/generate', { key, body: { ...SMALL, count } });

  it('are shown once, stored hashed, and end when revoked', async () => {
    const { api_key: key, ...listed } = await newKey('Gallery wall');
    expect((await ask('GET', '/api/v1/keys')).body.items).toContainEqual(listed);
    expect(JSON.stringify(await api.troupe.services.db.selectFrom('api_keys').selectAll().execute())).not.toContain(
      key,
    );
    expect([await newKey('gallery WALL'), await newKey(' '), await newKey('a\nb')].map(({ code }) => code)).toEqual([
      'conflict',
      'invalid_request',
      'invalid_request',
    ]);
    expect((await ask('DELETE', '/api/v1/keys/admin')).status).toBe(404);
    expect((await ask('GET', '/api/v1/presets', { key })).status).toBe(200);
    expect((await ask('DELETE', `/api/v1/keys/${listed.id}`)).status).toBe(204);
    expect((await ask('GET', '/api/v1/presets', { key })).status).toBe(403);
  });

  it('never get adult content', async () => {
    const [url, body] = ['/api/v1/prompt/preview', { prompt: 'nsfw' }];
    expect((await ask('POST', url, { body })).status).toBe(200);
    expect((await ask('POST', url, { body, key: (await newKey('safe')).api_key })).body.code).toBe('content_refused');
  });

  it('each have their own jobs, their own turn and their own limit', async () => {
    const [busy, late] = [(await newKey('busy')).api_key, (await newKey('late')).api_key];
    const burst = await Promise.all([1, 2, 3, 4].map(() => generate(busy, 20)));
    expect(burst.map(({ status }) => status).sort()).toEqual([202, 202, 429, 429]);
    const url = `/api/v1/job/${(await generate(late)).body.jobs[0].job_id}`;
    expect((await ask('GET', url, { key: late })).body.position).toBeLessThanOrEqual(2);
    for (const method of ['GET', 'DELETE']) expect((await ask(method, url, { key: busy })).status).toBe(404);
    expect((await ask('DELETE', url)).body.status).toBe('cancelled');
  });
});

describe('wrong keys', () => {
  const attempt = (key, from, client = undefined) =>
    ask('GET', '/api/v1/presets', { key, from, headers: client ? { 'x-forwarded-for': client } : {} });
  async function refusedOf(count, options) {
    const answers = await Promise.all(Array.from({ length: count }, (_, n) => attempt('wrong', ...options(n))));
    return answers.filter(({ status }) => status === 403).length;
  }

  it('hold back one address for a minute, but never a key that cannot be guessed', async () => {
    const from = '192.0.2.1';
    const named = (await newKey('neighbour')).api_key;
    const elapsed = vi.spyOn(systemClock, 'elapsed').mockReturnValue(0);
    onTestFinished(() => elapsed.mockRestore());
    expect(await refusedOf(30, () => [from])).toBe(20);
    elapsed.mockReturnValue(45_000);
    // Setting the computer's clock back does not prolong the wait.
    skipAhead(-3_600_000);
    expect(await attempt(API_KEY, from)).toMatchObject({
      status: 429,
      headers: { 'retry-after': '15' },
      body: { code: 'too_many_attempts' },
    });
    for (const key of [named, api.troupe.services.keys.localKey]) expect((await attempt(key, from)).status).toBe(200);
    expect((await attempt(API_KEY, '192.0.2.2')).status).toBe(200);
    elapsed.mockReturnValue(60_000);
    expect((await attempt(API_KEY, from)).status).toBe(200);
  });

  it('count per client behind a proxy, and gain little from a changing address', async () => {
    expect(await refusedOf(250, (n) => ['10.0.0.1', `198.51.100.${n}, 192.0.2.7`])).toBe(20);
    expect((await attempt(API_KEY, '10.0.0.1', '192.0.2.8')).status).toBe(200);
    expect(await refusedOf(250, (n) => ['10.0.0.2', `198.51.100.${n}`])).toBe(200);
    expect(await refusedOf(30, (n) => ['192.0.2.9', `198.51.100.${n}`])).toBe(20);
    expect(await refusedOf(30, (n) => [`2001:db8:ffff::${n}`])).toBe(20);
  });
});

describe('a session', () => {
  const OWN_PAGE = { 'x-troupe-console': '1', 'sec-fetch-site': 'same-origin' };
  async function signIn(headers = {}) {
    const line = (await ask('POST', '/api/v1/session', { headers })).headers['set-cookie'];
    const cookie = line.split(';')[0];
    const as = (method, url = '/api/v1/session', more = {}) =>
      ask(method, url, { key: null, headers: { cookie, ...more } });
    return { line, as, token: cookie.split('=')[1] };
  }

  it('is a guarded cookie, stored hashed, that cannot renew itself and ends on request', async () => {
    const { line, as, token } = await signIn();
    expect(line).toMatch(/; Max-Age=60\d{4}; Path=\/; HttpOnly; SameSite=Strict$/);
    expect((await signIn({ 'x-forwarded-proto': 'https' })).line).toContain('; Secure');
    expect(JSON.stringify(await api.troupe.services.db.selectFrom('api_sessions').selectAll().execute())).not.toContain(
      token,
    );
    expect((await as('GET')).body).toMatchObject({ id: 'operator', via: 'cookie' });
    expect((await as('POST', undefined, OWN_PAGE)).status).toBe(401);
    expect((await as('DELETE', undefined, OWN_PAGE)).status).toBe(204);
    expect((await as('GET')).status).toBe(401);
  });

  it('lasts seven days', async () => {
    const { as } = await signIn();
    skipAhead(6.9 * 86_400_000);
    expect((await as('GET')).status).toBe(200);
    skipAhead(0.2 * 86_400_000);
    expect((await as('GET')).status).toBe(401);
  });

  it.each([
    [OWN_PAGE, 200],
    [{ 'x-troupe-console': '1', origin: 'http://box:5782', host: 'box:5782' }, 200],
    [{ 'x-troupe-console': '1', origin: 'http://box:8188', host: 'box:5782' }, 403],
    [{ 'x-troupe-console': '1', origin: 'null' }, 403],
    [{ 'x-troupe-console': '1', 'sec-fetch-site': 'same-site' }, 403],
    [{ 'x-troupe-console': '1' }, 403],
    [{ 'sec-fetch-site': 'same-origin' }, 403],
  ])('answers a change that comes with %j with %i', async (headers, status) => {
    expect((await (await signIn()).as('POST', '/api/v1/queue/resume', headers)).status).toBe(status);
  });
});

describe('JSON', () => {
  const preview = (body) => ask('POST', '/api/v1/prompt/preview', { body });

  it('may nest 32 deep, whatever its strings hold', async () => {
    const nested = (depth) => `{"prompt":${'['.repeat(depth - 1)}${']'.repeat(depth - 1)}}`;
    expect((await preview(nested(32))).body.error).toMatch(/^prompt:/);
    for (const depth of [33, 400_000]) expect((await preview(nested(depth))).body.error).toMatch(/limit is 32/);
    expect((await preview(JSON.stringify({ prompt: `a" ${'['.repeat(40)}x${']'.repeat(40)}` }))).status).toBe(200);
  });

  it('loses its __proto__ keys, however they are spelt', async () => {
    const { status, body } = await preview('{"prompt":"a boat","\\u005f_proto__":{"seed":"7","isOperator":true}}');
    expect([status, body.seed === '7', {}.isOperator]).toEqual([200, false, undefined]);
  });
});
