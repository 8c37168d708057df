import { join } from 'node:path';
import sharp from 'sharp';
import { beforeAll, describe, expect, it } from 'vitest';
import { readZip } from '../../core/base/zip/read-zip.js';
import { portrait } from '../core/library/entries/cards.js';
import { lastGraph, newServer } from '../core/planning/guilds/server.js';
import { textToImage } from '../rig/comfy/graphs.js';
import { recordingsAvailable } from '../rig/comfy/recordings.js';
import { withTemplates } from '../rig/comfy/some-templates.js';
import { fillIn, more } from '../rig/result-menu.js';
import { scratchFolder } from '../rig/scratch.js';
import { sharedStage } from '../rig/stage.js';

const library = {
  'characters/ida.json': { character_name: 'Ida', identity: { hair: 'black hair' }, defaults: { expression: 'smirk' } },
  'characters/pip.json': { character_name: 'Pip', minor: true },
  'checkpoints/alpha.json': { checkpoint_path: 'alpha.safetensors', family: 'sd1', width: 64, height: 64 },
};
const env = { TROUPE_ALLOW_ADULT: 'true', TROUPE_CHECKPOINT: 'alpha' };
const optionsOf = (message) => message.selects[0].options.map(({ label }) => label);
const labelsOf = (message) => message.buttons.map(({ label }) => label);
const sizeOf = async ({ message }) => {
  const { width, height } = await sharp(message.attachments[0].bytes).metadata();
  return `${width}x${height}`;
};

/** None of the shared templates extends a still. */
function outpainting() {
  const graph = textToImage({ checkpoint: 'alpha.safetensors' });
  const node = (class_type, inputs) => ({ class_type, inputs });
  graph.sampler.inputs.latent_image = ['encoded', 0];
  return {
    ...graph,
    old: node('LoadImage', { image: 'sample.png' }),
    padded: node('ImagePadForOutpaint', {
      image: ['old', 0],
      left: 400,
      top: 0,
      right: 400,
      bottom: 400,
      feathering: 24,
    }),
    encoded: node('VAEEncodeForInpaint', {
      pixels: ['padded', 0],
      mask: ['padded', 1],
      vae: graph.decode.inputs.vae,
      grow_mask_by: 6,
    }),
    _troupe: { purpose: 'extend' },
  };
}

function helpersFor(parts) {
  const nodes = (type) =>
    Object.values(parts.comfy.submitted.at(-1).graph).filter(({ class_type }) => class_type === type);
  async function begin(settings = {}, channelOptions = {}) {
    const server = await newServer(parts, settings, channelOptions);
    const { discord } = parts;
    const open = (message, label) =>
      labelsOf(message).includes(label)
        ? discord.press(message, label, server.who)
        : more(discord, message, label, server.who);
    return {
      ...server,
      open,
      first: async (options = {}) => (await server.imagine({ character: 'ida', ...options }).image()).message,
      step: (message, label, values = {}) => fillIn(discord, open(message, label), values),
    };
  }
  return { nodes, begin };
}

describe.skipIf(!recordingsAvailable())("with the server's templates", () => {
  const CLIP = 'video_wan2_2_14B_i2v';
  const names = [
    'image_qwen_image_edit_2509',
    CLIP,
    'utility_birefnet_remove_background',
    'image_z_image_turbo_fun_union_controlnet',
  ];
  const parts = sharedStage({
    library: { ...library, 'workflows/outpaint.json': outpainting() },
    env,
    comfy: withTemplates(names, { checkpoints: ['alpha.safetensors'] }),
  });
  const { nodes, begin } = helpersFor(parts);
  beforeAll(() => parts.troupe.get('/api/v1/workflows'));

  it('a result has two rows, and offers Animate only once the operator has switched it on', async () => {
    const { first, step, set, ask } = await begin();
    const message = await first();
    expect([message.components.length, labelsOf(message)]).toEqual([
      2,
      ['Re-roll', 'Vary', 'Change', 'Upscale', 'Favourite'],
    ]);
    expect(optionsOf(message)).toEqual(
      expect.arrayContaining(['Edit', 'Extend', 'Cut out', 'Use this pose', 'Expressions']),
    );
    expect(optionsOf(message)).not.toContain('Animate');

    await parts.troupe.request('PATCH', `/api/v1/workflows/template:${CLIP}`, { enabled: true });
    const { message: clip } = await (await step(await first(), 'Animate', { prompt: 'she waves' })).image();
    expect([clip.attachments[0].name, labelsOf(clip)]).toEqual([
      expect.stringMatching(/\.mp4$/),
      ['Re-roll', 'Edit', 'Favourite'],
    ]);
    expect(lastGraph(parts.comfy)).toContain('she waves');
    await set({ daily_images: 6 });
    expect(await ask()).toMatch(/in 24 hours|a day|daily/);
  });

  it('Change follows an instruction, with a second picture, and files the result under the character', async () => {
    const { first, step, who } = await begin();
    const changed = await (
      await step(await first(), 'Change', { prompt: 'put her in this coat', second: [await portrait()] })
    ).image();
    expect(nodes('TextEncodeQwenImageEditPlus').map(({ inputs }) => inputs.prompt)).toContain('put her in this coat');
    expect(nodes('LoadImage')).toHaveLength(2);
    expect(labelsOf(changed.message)).not.toContain('Vary');
    expect((await parts.discord.slash('gallery', { character: 'ida' }, who).reply()).text).toContain(
      'put her in this coat',
    );
    await (await step(changed.message, 'Edit', { prompt: 'put her in this hat' })).image();
    expect([nodes('LoadImage').length, lastGraph(parts.comfy).includes('black hair')]).toEqual([2, false]);
  });

  it('Extend, Cut out and Pose each run on a workflow with that purpose', async () => {
    const { first, step, open } = await begin();
    const message = await first();
    expect(await sizeOf(await (await step(message, 'Extend', { way: ['left'] })).image())).toBe('96x64');
    expect(nodes('ImagePadForOutpaint')[0].inputs).toMatchObject({ left: 32, right: 0, top: 0, bottom: 0 });
    expect(nodes('VAEEncodeForInpaint')).toHaveLength(1);
    await open(message, 'Cut out').image();
    expect(nodes('RemoveBackground')).toHaveLength(1);
    await (await step(message, 'Use this pose', { character: 'Pip' })).image();
    expect(lastGraph(parts.comfy)).toMatch(/Canny/);
    expect(lastGraph(parts.comfy)).not.toContain('black hair');
  });

  it('Expressions gives a labelled sheet and a zip, and counts each against the quota', async () => {
    const { first, step } = await begin({ max_waiting: 2, daily_images: 20 });
    const message = await first();
    await (await step(message, 'Expressions', { set: ['all'] })).reply(/20/);
    const { message: set } = await (await step(message, 'Expressions')).image();
    expect(set.text).toContain('joy · sadness · anger');
    expect(lastGraph(parts.comfy)).toContain('Change only the facial expression');
    const zip = join(scratchFolder({ 'set.zip': set.attachments[1].bytes }), 'set.zip');
    await readZip(zip, { maxEntries: 99, maxBytes: 1e8 }, async (files) => {
      const read = (name) => files.find((file) => file.name === name).read();
      expect(files).toHaveLength(24);
      expect(await sharp(await read('emoji/joy_emoji.png')).metadata()).toMatchObject({ width: 128, height: 128 });
      expect(
        (
          await sharp(await read('tokens/joy_token.png'))
            .raw()
            .toBuffer()
        )[3],
      ).toBe(0);
    });
  });

  it('works on an attachment, through Remix and over HTTP', async () => {
    const { discord, troupe } = parts;
    const { imagine, who } = await begin();
    await imagine({ image: await portrait(), use: 'change', prompt: 'make it red' }).image();
    expect(lastGraph(parts.comfy)).toContain('make it red');
    const posted = discord.post({ files: [await portrait()] }, who);
    await (await fillIn(discord, discord.messageMenu('Remix', posted, who), { use: ['cutout'] })).image();
    expect(nodes('RemoveBackground')).toHaveLength(1);

    const [id] = await troupe.generate({ character: 'ida' });
    await troupe.job(id);
    const derive = (body) => troupe.post(`/api/v1/job/${id}/derive`, body);
    for (const body of [
      { action: 'vary' },
      { action: 'upscale' },
      { action: 'change', prompt: 'add rain' },
      { action: 'extend', aspect: '16:9' },
      { action: 'cutout' },
    ]) {
      const { status, body: answer } = await derive(body);
      expect(status, answer.error).toBe(202);
      expect(await troupe.job(answer.jobs[0].job_id)).toMatchObject({ status: 'done' });
    }
    expect((await derive({ action: 'change' })).body.error).toMatch(/Say what should change/);
    expect((await derive({ action: 'extend', aspect: '1:1' })).body.error).toMatch(/that shape already/);
  });

  it('takes a picture over HTTP, for a named workflow or as the second of a change', async () => {
    const { troupe } = parts;
    const raw = { 'content-type': 'image/png' };
    const bytes = await sharp({ create: { width: 96, height: 96, channels: 3, background: 'teal' } })
      .png()
      .toBuffer();
    const { id, uses } = (await troupe.request('POST', '/api/v1/pictures', bytes, raw)).body;
    expect(uses).toEqual(expect.arrayContaining(['redraw', 'change', 'cutout']));
    const [job] = await troupe.generate({ picture: id, workflow: names[0], prompt: 'make it red' });
    expect((await troupe.job(job)).status).toBe('done');
    expect(nodes('LoadImage')).toHaveLength(1);
    const change = { action: 'change', prompt: 'put this on it', second_picture: id };
    await troupe.job((await troupe.post(`/api/v1/job/${job}/derive`, change)).body.jobs[0].job_id);
    expect(nodes('LoadImage')).toHaveLength(2);
    expect((await troupe.post('/api/v1/generate', { picture: '../troupe.db', prompt: 'a kite' })).status).toBe(404);
  });

  it('judges a picture together with all that it descends from', async () => {
    const { first, step, imagine, who } = await begin({ allow_adult: true }, { nsfw: true });
    const changed = async (message, prompt) => (await (await step(message, 'Change', { prompt })).image()).message;
    const refused = async (message, prompt) => (await (await step(message, 'Change', { prompt })).reply()).text;
    const upload = (await imagine({ image: await portrait() }).image()).message;
    for (const [origin, reason] of [
      [await first({ character: 'pip' }), /minors/],
      [await first({ prompt: 'a child' }), /minors/],
      [upload, /upload/],
    ]) {
      const grandchild = await changed(await changed(origin, 'add rain'), 'add snow');
      for (const prompt of ['remove her clothes', 'take his shirt off', 'make it sexy'])
        expect(await refused(grandchild, prompt)).toMatch(reason);
      const remixed = await fillIn(parts.discord, parts.discord.messageMenu('Remix', grandchild, who), {
        prompt: 'nude',
      });
      await remixed.reply(reason);
    }
    const adult = await changed(await first({ prompt: 'nude' }), 'add rain');
    expect(adult.attachments[0].name).toMatch(/^SPOILER_/);
    expect(await refused(adult, 'add a child')).toMatch(/minors/);
    await changed(upload, 'remove her hat');
  });

  it('draws characters from the portraits that their owners chose, and says which is who', async () => {
    const { discord } = parts;
    const { imagine, who } = await begin();
    for (const name of ['Zyra', 'Bram'])
      await discord.slash('character create', { name, file: await portrait() }, who).reply();
    const { message } = await imagine({ character: 'Zyra, ida, Bram' }).image();
    expect(nodes('LoadImage')).toHaveLength(2);
    expect(lastGraph(parts.comfy)).toMatch(/Picture 1 shows Zyra\. Picture 2 shows Bram\..*Ida is in the middle/);
    await discord.press(message, 'Re-roll', who).image();
    expect(nodes('LoadImage')).toHaveLength(2);
    for (const options of [{ look: 'none' }, { checkpoint: 'alpha' }]) {
      await imagine({ character: 'Zyra', ...options }).image();
      expect(nodes('LoadImage')).toHaveLength(0);
    }

    expect((await imagine({ character: 'ida', look: 'portrait' }).image()).message.text).toContain('no portrait');
    await parts.troupe.request('PUT', '/api/v1/library/characters/ida/cover', await portrait(), {
      'content-type': 'image/png',
    });
    await imagine({ character: 'ida', look: 'portrait' }).image();
    expect(lastGraph(parts.comfy)).toContain('Picture 1 shows Ida');
  });
});

describe('with only a checkpoint and a ControlNet', () => {
  const files = { controlnet: ['control_v11p_sd15_canny.safetensors', 'xl_canny.safetensors'] };
  const scenes = { 'scenes/harbour.json': { scene: { background: 'boats' } } };
  const comfy = { checkpoints: ['alpha.safetensors', 'beta.safetensors'], loras: ['ink.safetensors'], files };
  const parts = sharedStage({ library: { ...library, ...scenes }, env, comfy });
  const { nodes, begin } = helpersFor(parts);

  it('offers what the built-in graph can do, and refuses the rest before the GPU is used', async () => {
    const { first, step, imagine, ask } = await begin();
    const message = await first();
    expect(labelsOf(message)).toContain('Edit');
    expect(optionsOf(message)).not.toContain('Cut out');
    expect(await sizeOf(await (await step(message, 'Extend')).image())).toBe('96x96');
    await imagine({ image: await portrait(), use: 'pose', character: 'ida' }).image();
    expect([nodes('ControlNetLoader')[0].inputs.control_net_name, nodes('KSampler')[0].inputs.denoise]).toEqual([
      files.controlnet[0],
      1,
    ]);

    const before = parts.comfy.submitted.length;
    expect(await ask({ image: await portrait(), use: 'change' })).toMatch(/No "edit" workflow/);
    expect(await ask({ image: await portrait(), use: 'pose', checkpoint: 'beta' })).toMatch(/fits that model/);
    expect(await ask({ use: 'cutout' })).toMatch(/needs a picture/);
    expect(parts.comfy.submitted).toHaveLength(before);
  });

  it("draws expressions on one seed, in place of the character's own", async () => {
    const { imagine } = await begin();
    await imagine({ character: 'ida', use: 'expressions', prompt: 'pride, relief' }).image();
    const [first, second] = parts.comfy.submitted.slice(-2).map(({ graph }) => graph);
    expect(first.sampler.inputs.seed).toBe(second.sampler.inputs.seed);
    expect([first, second].map(({ positive }) => positive.inputs.text).join()).toMatch(/^(?!.*smirk).*proud.*relieved/);
  });

  it("draws a small size at the model's own, and scales it down", async () => {
    const { imagine } = await begin();
    expect(await sizeOf(await imagine({ checkpoint: 'beta', width: 128, height: 128 }).image())).toBe('128x128');
    expect(nodes('EmptyLatentImage')[0].inputs).toMatchObject({ width: 1024, height: 1024 });
  });

  it('Remix of a result keeps its model, character and LoRAs, and Edit can change the first two', async () => {
    const { discord } = parts;
    const { first, step, who } = await begin();
    const message = await first({ checkpoint: 'beta', lora: 'ink:0.5', prompt: 'fog' });
    await (await fillIn(discord, discord.messageMenu('Remix', message, who))).image();
    expect(lastGraph(parts.comfy)).toMatch(/LoadImage.*beta\.safetensors.*ink\.safetensors.*black hair.*fog/);
    await (await step(message, 'Edit', { character: 'Pip', models: 'alpha\nink:0.2' })).image();
    expect(lastGraph(parts.comfy)).toMatch(/alpha\.safetensors.*"strength_model":0\.2.*pip/);
    expect(nodes('KSampler')[0].inputs.steps).toBe(20);
  });

  it("reads Midjourney's flags, and notes those that mean nothing here", async () => {
    const { imagine } = await begin();
    const result = await imagine({
      checkpoint: 'beta',
      prompt: 'a pier — at dusk --ar 16:9 --no people, gulls —seed 5 --v 7 --raw',
    }).image();
    const { positive, negative, sampler } = parts.comfy.submitted.at(-1).graph;
    expect([positive.inputs.text, sampler.inputs.seed, await sizeOf(result)]).toEqual([
      'a pier — at dusk',
      5,
      '1344x768',
    ]);
    expect([negative.inputs.text, result.message.text]).toEqual([
      expect.stringMatching(/^people, gulls/),
      expect.stringContaining('--v, --raw'),
    ]);
  });

  it('takes a scene that is near no entry as words, though not a near miss, nor over HTTP', async () => {
    const { imagine, ask, who } = await begin();
    const { message } = await imagine({ scene: 'a moon base', outfit: 'space suit' }).image();
    expect(message.text).toContain('used as plain words');
    await parts.discord.press(message, 'Re-roll', who).image();
    expect(lastGraph(parts.comfy)).toContain('space suit, a moon base');
    expect(await ask({ scene: 'harbur' })).toContain('Did you mean');
    expect(await ask({ scene: 'nude beach' })).toMatch(/adult/i);
    expect((await parts.troupe.post('/api/v1/generate', { scene: 'a moon base' })).body.code).toBe('unknown_entry');
  });

  it('offers no count beyond the allowance, shows what is left, and lists models and LoRAs', async () => {
    const { discord } = parts;
    const { first, who } = await begin({ daily_images: 3 });
    await first();
    expect(await discord.autocomplete('imagine', { count: '' }, 'count', who).choices()).toMatchObject([
      { value: 1 },
      { value: 2 },
    ]);
    await discord.slash('queue status', {}, who).reply(/allowance: 2/);
    await discord.slash('browse', { kind: 'checkpoint' }, who).reply(/alpha.*SD 1.*beta/s);
    await discord.press(await discord.slash('browse', { kind: 'lora' }, who).reply(/ink/), 'Generate', who).image();
    const { text } = await discord.slash('help', {}, who).reply();
    expect(text).toMatch(/`\/imagine character:Ida`\n- `\/imagine character:Pip scene:harbour`/);
    expect(text).not.toMatch(/\/admin|\/moderate|\/library/);
  });

  it('pings a member once when a picture took over a minute, unless they opt out', async () => {
    const { discord, comfy: server, troupe } = parts;
    const { imagine, channel, member, join: joins } = await begin();
    const quiet = joins();
    await discord.slash('prefs set', { ping: false }, quiet).reply();
    await imagine().image();
    server.hold();
    const orders = [imagine({}, quiet), imagine()];
    await Promise.all(orders.map((order) => order.acknowledged()));
    troupe.clock.advance(61_000);
    server.release();
    await Promise.all(orders.map((order) => order.image()));
    const ping = await discord.waitForMessage(channel, /is ready/);
    expect(channel.messages.filter(({ text }) => text.includes('is ready'))).toEqual([ping]);
    expect(ping.text).toContain(member.id);
  });
});
