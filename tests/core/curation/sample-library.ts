import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';
import { expect } from 'vitest';

export const SMALL = { width: 64, height: 64, steps: 2 };
export const OPERATOR_ID = '900000000000000001';

const character = (id, name, more = {}) => ({
  character_id: id,
  character_name: name,
  identity: { base_specs: '1woman, solo' },
  ...more,
});

export const LIBRARY = {
  'characters/mara.json': character('mara', 'Mara'),
  'characters/senna.json': character('senna', 'Senna'),
  'characters/vesper.json': character('vesper', 'Vesper', { nsfw: true }),
  'clothing/coat.json': { outfit_id: 'coat', outfit_name: 'Coat', wardrobe: { top: 'yellow raincoat' } },
  'scenes/pier.json': { scene_id: 'pier', scene: { background: 'pier' }, lora: { lora_name: 'lost.safetensors' } },
  'styles/ink.json': {
    style_id: 'ink',
    style_name: 'Ink *Wash*',
    style: { artistic_style: 'ink drawing' },
    lora: { lora_name: 'ink.safetensors', lora_weight: 1, lora_triggers: 'inky' },
    note: 'kept',
  },
};

export const at = (path) => `/api/v1/library/${path}`;

export const picture = (background, width = 300, height = 200) =>
  sharp({ create: { width, height, channels: 3, background } })
    .jpeg()
    .toBuffer();

export const inkOnDisk = (troupe) => JSON.parse(readFileSync(join(troupe.library, 'styles/ink.json'), 'utf8'));

export const coverFiles = (troupe) => readdirSync(join(troupe.home, 'images', 'covers'));

/** The task that a request started, once it has ended. */
export async function ended(troupe, starting) {
  const { status, body } = await starting;
  expect(status, body.error).toBe(202);
  return troupe.program.until('the task to end', async () => {
    const task = (await troupe.get(`/api/v1/tasks/${body.id}`)).body;
    return task.finished_at && task;
  });
}

export async function rendered(troupe, selection) {
  const [id] = await troupe.generate({ ...SMALL, ...selection });
  await troupe.job(id, 'done');
  return { id, bytes: (await troupe.get(`/api/v1/job/${id}/image`)).bytes };
}
