import sharp from 'sharp';
import { expect, it, onTestFinished } from 'vitest';
import { realComfyAvailable, startRealComfy } from '../../../rig/comfy/real/server.js';
import { sharedStage, stage } from '../../../rig/stage.js';
import { SLOW } from '../../../rig/tiers.js';
import { exported, node, withOwnLora } from './fixtures.js';

const own = (change) => exported(change, 'beta.safetensors');
const WORKFLOWS = {
  glowing: own(withOwnLora),
  moving: own((graph) => {
    graph.canvas.inputs.batch_size = 3;
    graph.save = node('SaveAnimatedWEBP', {
      ...graph.save.inputs,
      fps: 6,
      lossless: false,
      quality: 80,
      method: 'default',
    });
  }),
  fancy: own((graph) => Object.assign(graph.decode, { class_type: 'FancyDecode' })),
  editor: { nodes: [], links: [] },
};
const files = Object.entries(WORKFLOWS).flatMap(([name, graph]) => [
  [`workflows/${name}.json`, graph],
  [`presets/${name}.json`, { workflow: name }],
]);
const parts = sharedStage({ comfy: [{ loras: [] }, { windows: true }], library: Object.fromEntries(files) });
const imagine = (preset) => parts.discord.slash('imagine', { preset, prompt: 'a red fox' });

it("renders on the server that has the workflow's models", async () => {
  const { message } = await imagine('glowing').image();
  expect(message.text).toMatch(/128×64 · beta/);
  const glowing = parts.comfys.map(({ submitted }) => submitted.filter(({ graph }) => graph.own));
  expect(glowing).toMatchObject([[], [{ graph: { own: { inputs: { lora_name: 'styles\\glow.safetensors' } } } }]]);
});

it('posts an animation as a file with all its frames, and refuses to upscale it into a still', async () => {
  const { message, bytes } = await imagine('moving').image();
  expect(message.attachments[0].name).toMatch(/\.webp$/);
  expect(await sharp(bytes).metadata()).toMatchObject({ pages: 3 });
  expect(message.buttons.map(({ label }) => label)).not.toContain('Upscale');
  const derive = `/api/v1/job/${message.attachments[0].name.replace('.webp', '')}/derive`;
  expect((await parts.troupe.post(derive, { action: 'upscale' })).body.error).toMatch(
    /An animation cannot be upscaled/,
  );
});

it.each([
  ['fancy', /has the node "FancyDecode"/],
  ['editor', /"editor" cannot run.*no image output/],
])('refuses the workflow %s before queueing', async (preset, reason) => {
  expect((await imagine(preset).reply(reason)).attachments).toEqual([]);
});

it.skipIf(!realComfyAvailable())(
  'posts a video from the real ComfyUI as a file',
  { ...SLOW, timeout: 180_000 },
  async () => {
    const comfy = await startRealComfy();
    onTestFinished(() => comfy.stop());
    const film = exported((graph) => {
      graph.canvas.inputs.batch_size = 3;
      graph.film = node('SaveWEBM', { ...graph.save.inputs, codec: 'vp9', fps: 6, crf: 32 });
    });
    const library = { 'workflows/film.json': film, 'presets/film.json': { workflow: 'film' } };
    const { discord } = await stage({ comfy, library });
    const { message, bytes } = await discord.slash('imagine', { preset: 'film', prompt: 'a red fox' }).image();
    expect(message.attachments[0].name).toMatch(/\.webm$/);
    expect(bytes.subarray(0, 64).includes('webm')).toBe(true);
  },
);
