import { expect, it } from 'vitest';
import { sharedStage } from '../../../rig/stage.js';

const parts = sharedStage({ library: { 'scenes/pier.json': { scene: { background: 'wooden pier' } } } });
const opened = async (id) => (await parts.troupe.job(id)) && (await parts.troupe.get(`/api/v1/gallery/${id}`)).body;

async function remake(id, choices = undefined) {
  const { status, body } = await parts.troupe.post(`/api/v1/gallery/${id}/remake`, choices);
  expect([status, body.jobs?.length]).toEqual([202, 1]);
  return opened(body.jobs[0].job_id);
}

it('remakes one image of a batch from its stored plan, though its entry is gone', async () => {
  const { troupe } = parts;
  const [, id] = await troupe.generate({ scene: 'pier', prompt: '{a kite|a gull}', count: 2, width: 64, height: 64 });
  expect((await troupe.request('DELETE', '/api/v1/library/scenes/pier')).status).toBeLessThan(300);
  const { plan, label } = await opened(id);

  expect(await remake(id)).toMatchObject({ plan, label });
  const reseeded = await remake(id, { new_seed: true });
  expect(reseeded.plan.seed).not.toBe(plan.seed);
  expect({ ...reseeded.plan, seed: plan.seed }).toEqual(plan);
});

it("keeps the remake of a member's private image private", async () => {
  await parts.discord.slash('imagine', { prompt: 'a diary', private: true, width: 64, height: 64 }).image();
  const [{ id }] = (await parts.troupe.get('/api/v1/gallery?text=diary')).body.items;
  expect(await remake(id)).toMatchObject({ private: true, member_id: 'operator' });
});

it('refuses an unknown image and an unknown choice', async () => {
  expect((await parts.troupe.post('/api/v1/gallery/nothing/remake')).status).toBe(404);
  expect((await parts.troupe.post('/api/v1/gallery/nothing/remake', { seed: 1 })).body.code).toBe('invalid_request');
});

it('sends the range that a video player asks for, and the whole file for any other', async () => {
  const [id] = await parts.troupe.generate({ prompt: 'a reel', width: 64, height: 64 });
  const { image_url, bytes: size } = await opened(id);
  const { bytes: whole } = await parts.troupe.get(image_url);
  const ask = async (range) => {
    const { status, headers, bytes } = await parts.troupe.get(image_url, { range });
    return [status, headers.get('content-range'), bytes];
  };
  expect(await ask('bytes=0-1')).toEqual([206, `bytes 0-1/${size}`, whole.subarray(0, 2)]);
  for (const range of ['bytes=10-', `bytes=10-${size * 2}`]) {
    expect(await ask(range)).toEqual([206, `bytes 10-${size - 1}/${size}`, whole.subarray(10)]);
  }
  for (const range of [`bytes=${size}-`, 'bytes=5-2', 'bytes=0-1,4-5', 'rows=1']) {
    expect(await ask(range)).toEqual([200, null, whole]);
  }
});
