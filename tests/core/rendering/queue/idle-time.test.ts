import { expect, it } from 'vitest';
import { SMALL } from '../../../rig/rendered.js';
import { stage } from '../../../rig/stage.js';

it("takes back a waiting cover for a member's job, and makes the cover afterwards", async () => {
  const library = Object.fromEntries(
    ['mill', 'pier', 'yard'].map((id) => [`scenes/${id}.json`, { scene: { background: id } }]),
  );
  const { troupe, discord, comfy } = await stage({ library });
  comfy.hold();
  const task = (await troupe.post('/api/v1/covers/generate', { selection: SMALL })).body;
  await expect.poll(() => comfy.queued().pending.length).toBe(1);
  const [cover] = comfy.queued().pending;

  const asked = discord.slash('imagine', { prompt: 'a kite', ...SMALL });
  await expect.poll(() => comfy.queued().pending.filter((id) => id !== cover).length).toBe(1);
  comfy.release();
  await asked.image();
  await expect.poll(async () => (await troupe.get(`/api/v1/tasks/${task.id}`)).body.done).toBe(3);
  expect(comfy.runs.map(({ graph }) => graph.positive.inputs.text === 'a kite')).toEqual([false, true, false, false]);
});
