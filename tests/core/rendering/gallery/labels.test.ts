import { expect, it } from 'vitest';
import { sharedStage } from '../../../rig/stage.js';

const library = Object.fromEntries(
  [...'abcdefghijkl'].flatMap((letter) => [
    [`characters/pilot${letter}.json`, { identity: { base: `pilot ${letter}` } }],
    [`scenes/pier${letter}.json`, { scene: { background: `pier ${letter}` } }],
  ]),
);
const parts = sharedStage({ library });
const namesIn = ({ entries }) => entries.filter(({ kind }) => kind !== 'checkpoint').map(({ name }) => name);

it('names each image of a random batch by its own entries, and the batch by none of them', async () => {
  const { discord, troupe } = parts;
  const read = async (path) => (await troupe.get(`/api/v1/${path}`)).body;
  const { message } = await discord.slash('random', { count: 4, seed: '100' }).image();
  const { items } = await read('gallery');
  const names = await Promise.all(items.map(async ({ id }) => namesIn((await read(`gallery/${id}`)).plan)));
  const labels = names.map((each) => each.join(' · '));
  expect(new Set(labels).size).toBe(4);
  expect(items.map(({ label }) => label)).toEqual(labels);
  expect(message.text).toContain('**Assorted pictures**');

  const history = await discord.slash('history').reply();
  for (const label of labels) expect(history.text).toContain(label);
  expect((await discord.press(history, 'Show').image()).message.text).toContain(labels[0]);
  expect((await read(`job/${items[0].id}`)).label).toBe(labels[0]);
  const { body } = await troupe.post(`/api/v1/gallery/${items[0].id}/remake`);
  expect((await troupe.job(body.jobs[0].job_id)).label).toBe(labels[0]);
});

it('captions a batch with what its images share', async () => {
  const asked = {
    character: 'pilota',
    scene: 'random',
    prompt: 'a kite',
    count: 4,
    seed: '1',
    width: 64,
    height: 64,
  };
  const { message } = await parts.discord.slash('imagine', asked).image();
  expect(message.text).toMatch(/^\*\*pilota · a kite\*\*/i);
});
