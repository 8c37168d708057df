import sharp from 'sharp';
import { beforeEach, describe, expect, it } from 'vitest';
import { pixelDifference } from '../../../rig/pixels.js';
import { deleteResult } from '../../../rig/result-menu.js';
import { sharedStage } from '../../../rig/stage.js';
import { at, coverFiles, ended, LIBRARY, OPERATOR_ID, picture, rendered, SMALL } from '../sample-library.js';

const parts = sharedStage({ library: LIBRARY, env: { TROUPE_OPERATOR_IDS: OPERATOR_ID } });
const upload = (path, bytes, type = 'image/jpeg') =>
  parts.troupe.request('PUT', at(`${path}/cover`), bytes, { 'content-type': type });
const cover = (path, query = '', headers = {}) => parts.troupe.get(at(`${path}/cover${query}`), headers);
const missing = async (query = '') =>
  (await parts.troupe.get(`/api/v1/covers/missing${query}`)).body.items.map(({ id }) => id);
const generate = (kind) => parts.troupe.post('/api/v1/covers/generate', { kind, selection: SMALL });
const until = (what, check) => parts.troupe.program.until(what, check);

beforeEach(() => parts.troupe.request('DELETE', '/api/v1/covers'));

describe('a cover', () => {
  it('is uploaded, served in any size with an ETag, and replaced without leaving its old file', async () => {
    expect((await cover('outfits/coat')).status).toBe(404);
    expect((await upload('outfits/coat', await picture('red'))).status).toBe(204);
    expect((await cover('outfits/Coat')).headers.get('content-type')).toBe('image/png');
    const small = await cover('outfits/coat', '?size=60');
    expect(await sharp(small.bytes).metadata()).toMatchObject({ format: 'webp', width: 60, height: 40 });
    expect(small.headers.get('x-cover-fallback')).toBe('false');

    const cached = { 'if-none-match': small.headers.get('etag') };
    expect((await cover('outfits/coat', '?size=60', cached)).status).toBe(304);
    expect((await cover('outfits/coat', '?size=90', cached)).status).toBe(200);
    await upload('outfits/coat', await picture('blue'));
    expect((await cover('outfits/coat', '?size=60', cached)).status).toBe(200);
    expect(coverFiles(parts.troupe)).toHaveLength(1);
  });

  it('stays when an upload is refused', async () => {
    const good = await picture('red');
    await upload('outfits/coat', good);
    const svg = Buffer.from('<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"/>');
    expect((await upload('outfits/coat', svg, 'image/svg+xml')).body.error).toMatch(/not a PNG/);
    expect((await upload('outfits/coat', good.subarray(0, 200))).body.error).toMatch(/damaged/);
    expect((await upload('outfits/cape', good)).body.error).toMatch(/no outfit called "cape"/);
    expect((await parts.troupe.request('DELETE', '/api/v1/covers?knid=styles')).status).toBe(400);
    expect(await pixelDifference((await cover('outfits/coat')).bytes, good)).toBeLessThan(1);
  });

  it('falls back to the newest image of its entry, until any image is promoted', async () => {
    const older = await rendered(parts.troupe, { character: 'senna' });
    const newer = await rendered(parts.troupe, { character: 'senna' });
    const other = await rendered(parts.troupe, { prompt: 'a lighthouse' });
    const own = await parts.troupe.get(at('characters/senna/gallery'));
    expect(own.body.items.map(({ id }) => id)).toEqual([newer.id, older.id]);
    const fallback = await cover('characters/senna');
    expect([fallback.headers.get('x-cover-fallback'), fallback.bytes]).toEqual(['true', newer.bytes]);
    expect(await missing('?kind=characters')).toContain('senna');

    await parts.troupe.post(at('characters/senna/cover'), { image_id: other.id });
    expect(await pixelDifference((await cover('characters/senna')).bytes, other.bytes)).toBe(0);
    expect(await missing('?kind=characters')).toEqual(['mara', 'vesper']);
    expect((await parts.troupe.post(at('characters/senna/cover'), { image_id: 'nothing' })).status).toBe(404);
  });

  it('is cleared alone, by kind or with all the others', async () => {
    for (const path of ['characters/mara', 'characters/senna', 'outfits/coat', 'styles/ink']) {
      await upload(path, await picture('red'));
    }
    const clear = async (path) => (await parts.troupe.request('DELETE', path)).body.cleared;
    expect(await clear(at('characters/mara/cover'))).toBe(1);
    expect(await clear('/api/v1/covers?kind=styles')).toBe(1);
    const page = (await parts.troupe.get('/api/v1/covers/missing?limit=2')).body;
    expect(await missing(`?cursor=${page.next}`)).toEqual(['pier', 'ink']);
    expect(await clear('/api/v1/covers')).toBe(2);
    expect(coverFiles(parts.troupe)).toEqual([]);
  });
});

describe('a preview', () => {
  const preview = (path, body) => parts.troupe.post(at(`${path}/preview`), { ...SMALL, ...body });

  it('draws a character unless one is given, and becomes the cover only when asked', async () => {
    const drawn = await ended(parts.troupe, preview('outfits/coat'));
    expect((await parts.troupe.job(drawn.result.image_id)).label).toMatch(/^(Mara|Senna) · Coat$/);
    expect(await missing()).toContain('coat');

    const { result } = await ended(parts.troupe, preview('outfits/coat', { character: 'mara', as_cover: true }));
    expect((await parts.troupe.job(result.image_id)).label).toBe('Mara · Coat');
    expect(await missing()).not.toContain('coat');
  });

  it('is refused at once when the rules forbid it, and fails with its job', async () => {
    expect((await preview('characters/vesper')).status).toBe(422);
    parts.comfy.failNext('node_error');
    const task = await ended(parts.troupe, preview('characters/mara'));
    expect(task).toMatchObject({ status: 'failed', error: expect.stringMatching(/ComfyUI/) });
  });
});

describe('generating the missing covers', () => {
  const unfinished = (count) =>
    until(`${count} prompts on the server`, () => Object.values(parts.comfy.queued()).flat().length === count);

  it('skips what the rules forbid, and names what failed', async () => {
    await upload('characters/mara', await picture('red'));
    const task = await ended(parts.troupe, generate());
    expect(task).toMatchObject({ status: 'done', total: 5, done: 3, skipped: 1, failed: 1 });
    const { items } = (await parts.troupe.get(`/api/v1/tasks/${task.id}/items?status=failed`)).body;
    expect(items).toMatchObject([{ item: 'scene/pier', error: expect.stringContaining('lost.safetensors') }]);
    expect(await missing()).toEqual(['vesper', 'pier']);
  });

  it('keeps a job behind the running one, renders none twice over a restart, and keeps a cover set meanwhile', async () => {
    const { troupe, comfy } = parts;
    const before = comfy.submitted.length;
    comfy.hold();
    const started = await generate('characters');
    await unfinished(2);
    await upload('characters/mara', await picture('red'));
    await troupe.stop();
    await troupe.start();
    comfy.release();
    expect(await ended(troupe, started)).toMatchObject({ done: 1, skipped: 2, failed: 0 });
    expect(comfy.submitted.length - before).toBe(2);
    expect((await sharp((await cover('characters/mara')).bytes).metadata()).width).toBe(300);
  });

  it("lets a member's job go first, and cancels its own jobs when it is cancelled", async () => {
    const { troupe, comfy, discord } = parts;
    comfy.hold();
    const started = await generate();
    await unfinished(2);
    const order = discord.slash('imagine', { prompt: 'a kite', ...SMALL });
    await order.reply(/Queued at position [12]\b/);
    await troupe.request('DELETE', `/api/v1/tasks/${started.body.id}`);
    await order.reply(/Rendering/);
    comfy.release();
    await order.image();
    expect(await missing()).toHaveLength(6);
  });
});

describe('Set as cover', () => {
  const operator = () => (parts.operator ??= parts.discord.addMember({ id: OPERATOR_ID, name: 'opal' }));
  const menu = (message) => parts.discord.messageMenu('Set as cover', message, { member: operator() });

  it('asks for the image and the entry, and the cover goes when its owner deletes the image', async () => {
    const { discord } = parts;
    const posted = await discord.slash('imagine', { character: 'mara', outfit: 'coat', count: 2, ...SMALL }).image();
    const which = await menu(posted.message).reply('Which image?');
    const entries = await discord.press(which, '2', { member: operator() }).reply('image 2');
    await discord.choose(entries, 'An entry in this image', 'Coat', { member: operator() }).reply('cover of Coat');
    expect(await pixelDifference((await cover('outfits/coat')).bytes, posted.attachments[1].bytes)).toBe(0);

    await (await deleteResult(discord, posted.message, { which: '2' })).acknowledged();
    await expect.poll(missing).toContain('coat');
    await until('the file to go', () => coverFiles(parts.troupe).length === 0);
  });

  it('takes any other entry by name', async () => {
    const { discord } = parts;
    const posted = await discord.slash('imagine', { prompt: 'a kite', ...SMALL }).image();
    const asking = discord.press(await menu(posted.message).reply('Which entry'), 'Another entry…');
    await asking.modal();
    await discord.submitModal(asking, { Kind: 'style', 'Name or id': 'INK' }).reply('cover of Ink \\*Wash\\*');
    expect(await missing()).not.toContain('ink');
  });

  it("is for operators, and for Troupe's own images", async () => {
    const message = parts.discord.post({ files: [{ name: 'holiday.jpg', bytes: await picture('red') }] });
    expect((await parts.discord.messageMenu('Set as cover', message).reply(/operator/)).ephemeral).toBe(true);
    await menu(message).reply("none of Troupe's images");
  });
});
