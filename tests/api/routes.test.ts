import sharp from 'sharp';
import { describe, expect, it } from 'vitest';
import { writeFiles } from '../rig/scratch.js';
import { sharedStage } from '../rig/stage.js';
import { SLOW } from '../rig/tiers.js';
import { API_KEY } from '../rig/troupe.js';

const SMALL = { width: 64, height: 64 };
const NO_KEY = { 'x-api-key': undefined };
const parts = sharedStage({ discord: false, env: { TROUPE_LOG_LEVEL: 'debug' } });
const refusal = (status, code, sentence = /./) => ({ status, body: { code, error: expect.stringMatching(sentence) } });
const preview = (body, headers = {}) => parts.troupe.post('/api/v1/prompt/preview', body, headers);

describe('the key', () => {
  it('works as a bearer token and in the query, and is never logged or echoed', async () => {
    const { troupe } = parts;
    expect((await troupe.get('/metrics', { ...NO_KEY, authorization: `Bearer ${API_KEY}` })).status).toBe(200);
    const paths = ['/api/v1/presets', '/nowhere', '/api/v1/job/%zz'];
    const answers = await Promise.all(paths.map((path) => troupe.get(`${path}?api_key=${API_KEY}`, NO_KEY)));
    expect(answers).toMatchObject([{ status: 200 }, refusal(404, 'not_found'), refusal(400, 'invalid_request')]);
    expect([...answers.map(({ bytes }) => bytes), troupe.program.stderr, troupe.program.stdout].join()).not.toContain(
      API_KEY,
    );
  });

  it('cannot be regenerated while the environment sets it', async () => {
    expect(await parts.troupe.post('/api/key/regenerate')).toMatchObject(refusal(409, 'conflict', /TROUPE_API_KEY/));
  });
});

describe('documentation', () => {
  it('describes the bodies from their schemas, and serves a page', async () => {
    const { paths } = (await parts.troupe.get('/openapi.json', NO_KEY)).body;
    const { schema } = paths['/api/v1/generate'].post.requestBody.content['application/json'];
    expect(schema.properties.count).toMatchObject({ minimum: 1, maximum: 20 });
    expect(Object.keys(paths['/api/v1/job/{id}'])).toEqual(['get', 'delete']);
    for (const path of ['/docs', '/docs/']) {
      const page = String((await parts.troupe.get(path, NO_KEY)).bytes);
      const scripts = [...page.matchAll(/<script src="([^"]+)"/g)].map(
        ([, src]) => new URL(src, parts.troupe.url + path),
      );
      expect(scripts).not.toEqual([]);
      for (const script of scripts) expect((await parts.troupe.get(script.pathname, NO_KEY)).status).toBe(200);
    }
  });
});

describe('jobs', () => {
  it('renders a preset with overrides, and serves the job under both spellings', async () => {
    const { troupe, comfy } = parts;
    expect((await troupe.get('/api/v1/presets')).body.presets).toContainEqual({
      preset_id: 'portrait',
      slug: 'portrait',
      name: expect.any(String),
      has_cover: false,
    });
    const overrides = {
      ...SMALL,
      checkpoint: 'BETA',
      extra_positive: 'kite',
      extra_negative: 'fog',
      seed: 5,
      count: 2,
    };
    const { status, body } = await troupe.post('/api/v1/generate/portrait', overrides);
    expect(status).toBe(202);
    expect(body).toEqual({ jobs: Array(2).fill({ job_id: expect.any(String), status: 'queued' }) });
    const job = await troupe.job(body.jobs[1].job_id);
    expect(job).toMatchObject({
      label: expect.stringContaining('kite'),
      status: 'done',
      error: null,
      result: { seed: '6' },
    });
    expect(job.plan.negative).toContain('fog');
    expect(comfy.runs.at(-1).checkpoint).toBe('beta.safetensors');
    expect((await troupe.get(`/api/queue/${job.id}/status`)).body).toEqual(job);
    expect(await sharp((await troupe.get(job.result.image_url)).bytes).metadata()).toMatchObject({
      format: 'png',
      ...SMALL,
    });
    expect(await troupe.request('DELETE', `/api/v1/job/${job.id}`)).toMatchObject(refusal(409, 'conflict'));
  });

  it.each([undefined, '', { seed: null, checkpoint: null }])(
    'takes %j as a preset with no overrides',
    async (given) => {
      const { body } = await parts.troupe.post('/api/v1/generate/Portrait', given);
      expect((await parts.troupe.job(body.jobs[0].job_id)).status).toBe('done');
    },
  );

  it('cancels waiting and running jobs, twice without complaint', async () => {
    const { troupe, comfy } = parts;
    comfy.hold();
    const [running, waiting] = await troupe.generate({ prompt: 'a mill', ...SMALL, count: 2 });
    await troupe.job(running, 'running');
    expect(await troupe.job(waiting, 'pending')).toMatchObject({ position: 1, result: null });
    for (const id of [waiting, running, running]) {
      expect(await troupe.request('DELETE', `/api/v1/job/${id}`)).toMatchObject({
        status: 200,
        body: { status: 'cancelled' },
      });
    }
    comfy.release();
    expect(await troupe.get(`/api/v1/job/${running}/image`)).toMatchObject(refusal(404, 'not_found', /cancelled/));
    expect(await troupe.get('/api/v1/job/unknown')).toMatchObject(refusal(404, 'not_found'));
  });
});

describe('refusals', () => {
  it.each([
    ['', { character: 'mara vos' }, refusal(400, 'unknown_entry', /Mara Voss/)],
    ['', { prompt: 'a', lora: 'glwo' }, refusal(400, 'unknown_model', /glow/)],
    ['', { prompt: 'a', checkpoint: 'alpah' }, refusal(400, 'unknown_model', /alpha/)],
    ['', { prompt: 'nude' }, refusal(422, 'content_refused')],
    ['', {}, refusal(400, 'invalid_request')],
    ['', [], refusal(400, 'invalid_request')],
    ['', undefined, refusal(400, 'invalid_request')],
    ['', { promt: 'a' }, refusal(400, 'invalid_request', /promt/)],
    ['', { prompt: 'a', seed: 1.5, count: 21 }, refusal(400, 'invalid_request', /seed.*count/)],
    ['', '{"prompt": ', refusal(400, 'invalid_request', /not JSON/)],
    ['/nothing', {}, refusal(404, 'not_found', /preset/)],
    ['/portrait', { width: 64 }, refusal(400, 'invalid_request', /together/)],
    ['/portrait', { extra_positive: 'nude' }, refusal(422, 'content_refused')],
  ])('POST /api/v1/generate%s with %j', async (path, body, expected) => {
    expect(await parts.troupe.post(`/api/v1/generate${path}`, body)).toMatchObject(expected);
  });

  it('names the limit and the type of a body', async () => {
    expect(await preview({ prompt: 'a'.repeat(1024 * 1024) })).toMatchObject(refusal(413, 'too_large', /1 MB/));
    expect(await preview('a', { 'content-type': 'text/plain' })).toMatchObject(
      refusal(400, 'invalid_request', /application\/json/),
    );
  });
});

describe('the preview', () => {
  it('answers as troupe prompt does', SLOW, async () => {
    const selection = {
      character: 'random',
      lora: 'ink.safetensors:0.7',
      checkpoint: 'beta.safetensors',
      seed: '18446744073709551615',
    };
    const flags = Object.entries(selection).flatMap(([key, value]) => [`--${key}`, value]);
    const { stdout } = await parts.troupe.run(['prompt', '--json', ...flags]);
    expect((await preview(selection)).body).toEqual(JSON.parse(stdout));
  });

  it.each(['utf8', 'utf16le'])('reads %s with a byte-order mark', async (encoding) => {
    expect((await preview(Buffer.from('\ufeff{"prompt": "café"}', encoding))).body.positive).toBe('café');
  });

  it('follows edits to the library, and outlives a broken file', async () => {
    const { troupe } = parts;
    writeFiles(troupe.library, {
      'scenes/bad.json': '{\n"scene": oops}',
      'scenes/weir.JSON': { scene: { background: 'a weir' } },
    });
    await troupe.program.logged(/bad\.json\D+2/);
    await troupe.program.until('the new scene', async () => (await preview({ scene: 'weir' })).status === 200);
    writeFiles(troupe.library, { 'scenes/weir.JSON': { scene: { background: 'a dry weir' } } });
    await troupe.program.until(
      'the edit',
      async () => (await preview({ scene: 'weir' })).body.positive === 'a dry weir',
    );
    expect((await preview({ character: 'mara_voss' })).status).toBe(200);
  });
});
