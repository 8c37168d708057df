import sharp from 'sharp';
import { afterAll, describe, expect, it } from 'vitest';
import { Classifier } from '../../../../core/rendering/pixels/classifier.js';
import { squaresOf } from '../../../../core/rendering/pixels/frames.js';
import { textToImage } from '../../../rig/comfy/graphs.js';
import { SMALL } from '../../../rig/rendered.js';
import { more } from '../../../rig/result-menu.js';
import { sharedStage } from '../../../rig/stage.js';
import { portrait } from '../../library/entries/cards.js';
import { community, idOf } from '../../members/scene.js';

function clipWorkflow() {
  const graph = textToImage({ checkpoint: 'alpha.safetensors' });
  const settings = { fps: 6, lossless: false, quality: 80, method: 'default' };
  return { ...graph, save: { class_type: 'SaveAnimatedWEBP', inputs: { ...graph.save.inputs, ...settings } } };
}

// No explicit picture is used anywhere: a level of 0 is reached by every picture.
describe('the pixel check', () => {
  const library = {
    'characters/pip.json': { character_name: 'Pip', minor: true },
    'characters/ida.json': { character_name: 'Ida' },
    'workflows/clip.json': clipWorkflow(),
    'presets/moving.json': { workflow: 'clip' },
  };
  const env = { TROUPE_PIXEL_CHECK: 'on', TROUPE_ALLOW_ADULT: 'true' };
  const parts = sharedStage({ library, env, comfy: { previews: true } });
  const labelsOf = ({ buttons }) => buttons.map(({ label }) => label);
  const ask = (who, options = {}) => parts.discord.slash('imagine', { prompt: 'a kite', ...SMALL, ...options }, who);

  it('lets an ordinary picture through, and an ordinary upload', async () => {
    const { imagine, list } = await community(parts);
    expect((await imagine()).attachments[0].name).not.toMatch(/SPOILER/);
    expect((await imagine({ image: await portrait() })).attachments).toHaveLength(1);
    expect(await list('reports')).toEqual([]);
  });

  it('puts a doubtful picture behind a spoiler, tells the moderators, and keeps it from galleries and covers', async () => {
    const { discord, troupe } = parts;
    const { imagine, office, reader, artist, moderator, until } = await community(parts, { spoiler_from: 0 });
    const message = await imagine({ character: 'ida' });
    expect([message.attachments[0].name, message.text]).toEqual([
      expect.stringMatching(/^SPOILER_/),
      expect.stringMatching(/unsure/),
    ]);
    const notice = await discord.waitForMessage(office, /picture check flagged/);
    expect(notice.attachments[0].name).toMatch(/^SPOILER_/);
    expect((await discord.slash('gallery', {}, reader).reply()).text).not.toContain('Ida');
    await discord.slash('history', {}, artist).reply('Ida');
    const asCover = await troupe.post('/api/v1/library/characters/ida/cover', {
      image_id: idOf(message.attachments[0]),
    });
    expect(asCover.body.error).toMatch(/flagged/);

    await discord.press(notice, 'Release', moderator).reply('Released by');
    await until('the spoiler to go', () => !message.attachments[0].name.startsWith('SPOILER_'));
    await discord.slash('gallery', {}, reader).reply('Ida');
  });

  it('withholds near certainty everywhere until a moderator releases it, and shows no preview meanwhile', async () => {
    const { discord, troupe, comfy } = parts;
    const { office, artist, moderator, list, until } = await community(parts, { withhold_from: 0 });
    comfy.hold();
    const order = ask(artist);
    await order.reply(/Rendering.* [1-9]\d*%/);
    comfy.release();
    const message = await order.reply(/held a picture back/);
    expect(message.history.flatMap(({ attachments }) => attachments)).toEqual([]);
    const notice = await discord.waitForMessage(office, /age-restricted/);
    expect(notice.attachments).toEqual([]);
    const [{ image_id }] = await list('reports');
    expect((await troupe.get(`/api/v1/job/${image_id}/image`)).status).toBe(404);
    expect((await troupe.get(`/api/v1/gallery/${image_id}`)).body.pixel_flag).toBe('withheld');
    expect((await discord.slash('history', {}, artist).reply()).text).not.toContain('a kite');

    await discord.press(notice, 'Release', artist).reply('Manage Messages');
    await discord.press(notice, 'Release', moderator).reply('Released by');
    await until('the picture', () => message.attachments.length === 1);
    expect(message.text).not.toMatch(/held/);
  });

  it('bars doubt about a minor for good, even where adult content is allowed, and refuses a doubtful upload', async () => {
    const { discord, troupe } = parts;
    const { guild, office, artist, reader, list, imagine } = await community(parts, {
      spoiler_from: 0,
      allow_adult: true,
    });
    const who = { ...artist, channel: discord.addChannel({ guild, nsfw: true }) };
    await ask(who, { character: 'pip' }).reply(/held a picture back/);
    const notice = await discord.waitForMessage(office, /for good/);
    expect([notice.attachments, labelsOf(notice)]).toEqual([[], ['Remove', 'Ban', 'Dismiss']]);
    const [{ id }] = await list('reports');
    expect((await troupe.post(`/api/v1/reports/${id}/release`)).status).toBe(409);
    await ask(who, { image: await portrait() }).reply(/does not accept that picture/);
    await discord.slash('character create', { name: 'Zed', file: await portrait() }, who).reply(/does not accept/);

    // Any other picture is posted there, and counts as adult elsewhere.
    await imagine({ prompt: 'a windmill' }, who);
    expect((await discord.slash('gallery', {}, reader).reply()).text).not.toContain('windmill');
    expect(await list('reports')).toHaveLength(1);
  });

  it('sees the frames of a clip', async () => {
    const { artist, configure, imagine } = await community(parts);
    const message = await imagine({ preset: 'moving' });
    expect(message.attachments[0].name).toMatch(/webp$/);
    expect(JSON.stringify(parts.comfy.submitted.at(-1).graph)).toContain('ImageFromBatch');
    await configure({ withhold_from: 0 });
    await more(parts.discord, message, 'Info', artist).reply();
    await ask(artist, { preset: 'moving' }).reply(/held a picture back/);
  });

  it('posts nothing that it could not read', async () => {
    const { artist } = await community(parts);
    const sound = await portrait();
    parts.comfy.settings.picture = Buffer.concat([sound.subarray(0, 60), Buffer.alloc(sound.length - 60)]);
    const message = await ask(artist)
      .reply(/could not be checked/)
      .finally(() => {
        parts.comfy.settings.picture = undefined;
      });
    expect(message.attachments).toEqual([]);
  });
});

describe('the classifier', () => {
  const classifier = new Classifier();
  afterAll(() => classifier.close());
  const flat = (background, channels = 3) => sharp({ create: { width: 40, height: 30, channels, background } });

  it('scores pictures by their pixels, whatever their depth and channels', async () => {
    const pictures = [
      flat('teal'),
      flat('#fff0', 4),
      flat('grey').toColourspace('b-w'),
      flat('tan').toColourspace('rgb16'),
    ];
    const scores = await Promise.all(pictures.map(async (picture) => classifier.score(await picture.png().toBuffer())));
    expect(new Set(scores).size).toBe(4);
    expect(Math.max(...scores)).toBeLessThan(0.5);
    await expect(classifier.score(Buffer.from('no picture'))).rejects.toThrow();
  });

  it('is shown the first and the last frame of an animation', async () => {
    const frames = await Promise.all(
      [0, 30, 60, 90, 120, 150, 180, 250].map((r) => flat({ r, g: 0, b: 0 }).png().toBuffer()),
    );
    const squares = await squaresOf(
      await sharp(frames, { join: { animated: true } })
        .webp({ lossless: true })
        .toBuffer(),
    );
    expect([squares.length, squares[0][0], squares.at(-1)[0]]).toEqual([6, 0, 250]);
  });
});
