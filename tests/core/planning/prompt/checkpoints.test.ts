import { describe, expect, it } from 'vitest';
import { ASPECT_NAMES } from '../../../../core/planning/prompt/size.js';
import { planner } from './planner.js';

const FILES = {
  'checkpoints/small.json': {
    checkpoint_path: 'SD\\small.safetensors',
    checkpoint_name: 'Pocket',
    ...{ steps: '12', cfg: 0, sampler_name: 'ddim', scheduler: 'karras', vae: 'vae\\soft.pt' },
    ...{ width: 512, height: 512, clip_skip: -2, v_prediction: 'true', workflow: 'quick', text_encoders: ['l.gguf'] },
  },
  'checkpoints/late.json': { checkpoint_path: 'late.safetensors', nsfw: true },
  'checkpoints/away.json': { checkpoint_path: 'away.safetensors', checkpoint_name: 'Elsewhere', vae: 'integrated' },
  'presets/p.json': { checkpoint: 'small', width: 640, height: 384 },
  'presets/list.json': { checkpoint: ['late', 'away', 'plain'], aspect: 'portrait' },
};
const models = {
  checkpoints: ['banned.safetensors', 'late.safetensors', 'plain.safetensors', 'SD/small.safetensors'],
  loras: [],
};
const { plan, outcomes, refusal } = await planner(FILES, { models });
const file = ({ checkpoint }) => checkpoint;

describe('choosing', () => {
  it('takes the selection, the preset, the default, then the first permitted', async () => {
    const preferring = await planner(FILES, { models, defaultCheckpoint: 'pocket' });
    expect(file(plan({ preset: 'p', checkpoint: 'PLAIN' }))).toBe('plain.safetensors');
    expect(file(plan({ preset: 'p' }))).toBe('SD/small.safetensors');
    expect(file(preferring.plan({}))).toBe('SD/small.safetensors');
    expect(file(plan({ preset: 'p', checkpoint: 'none' }))).toBe('plain.safetensors');
  });

  it.each(['late', 'missing'])('passes over the default %s with a warning', async (defaultCheckpoint) => {
    expect((await planner(FILES, { models, defaultCheckpoint })).plan({})).toMatchObject({
      checkpoint: 'plain.safetensors',
      warnings: [expect.not.stringContaining(defaultCheckpoint)],
    });
  });

  it('draws only what is permitted and present, but resolves what is named', () => {
    expect(outcomes({ checkpoint: 'random' }, file)).toEqual(['SD/small.safetensors', 'plain.safetensors']);
    expect(outcomes({ preset: 'list' }, file)).toEqual(['plain.safetensors']);
    expect(plan({ checkpoint: 'late' }).entries).toMatchObject([{ kind: 'checkpoint', adult: true }]);
  });

  it('refuses a missing file with permitted near names', () => {
    expect(refusal({ checkpoint: 'plane' }).message).toContain('Did you mean "plain.safetensors"?');
    expect(refusal({ checkpoint: 'lato' }).message).not.toContain('late');
    expect(refusal({ checkpoint: 'Elsewhere' })).toEqual({
      code: 'unknown_model',
      message: expect.stringContaining('"away.safetensors"'),
    });
  });

  it('refuses when the server has nothing to use', async () => {
    const empty = await planner({}, { models: { checkpoints: ['banned.ckpt'], loras: [] } });
    expect(empty.refusal({}).code).toBe('unknown_model');
  });

  it('passes names through when no server is known', async () => {
    const offline = await planner(FILES);
    expect(file(offline.plan({}))).toBeNull();
    expect(file(offline.plan({ checkpoint: 'XL\\other' }))).toBe('XL/other');
    expect(offline.plan({ checkpoint: 'small' })).toMatchObject({ checkpoint: 'SD/small.safetensors', steps: 12 });
    expect(offline.plan({ checkpoint: 'away' }).vae).toBeNull();
  });
});

describe('settings', () => {
  it('gives defaults to a checkpoint with no entry', () => {
    expect(plan({})).toMatchObject({
      ...{ steps: 25, cfg: 5, sampler: 'euler_ancestral', scheduler: 'normal', vae: null, width: 1024, height: 1024 },
      ...{ clipSkip: null, vPrediction: false, textEncoders: null, workflow: null, entries: [] },
    });
  });

  it("uses the entry's own", () => {
    expect(plan({ checkpoint: 'sd/small' })).toMatchObject({
      ...{ steps: 12, cfg: 0, sampler: 'ddim', scheduler: 'karras', vae: 'vae/soft.pt', width: 512, height: 512 },
      ...{ clipSkip: 2, vPrediction: true, textEncoders: { files: ['l.gguf'], type: 'sdxl' }, workflow: 'quick' },
    });
  });

  it.each([
    [{ aspect: 'Portrait' }, 832, 1216],
    [{ aspect: '16:9' }, 1344, 768],
    [{ aspect: '3x2', checkpoint: 'small' }, 640, 448],
    [{ aspect: '2:1', width: 1000 }, 1000, 504],
    [{ aspect: 'wide', width: 701, height: 500 }, 704, 504],
    [{ height: 600 }, 1024, 600],
    [{ preset: 'p' }, 640, 384],
    [{ preset: 'p', aspect: 'square' }, 512, 512],
    [{ preset: 'list' }, 832, 1216],
  ])('sizes %j as %d by %d', (selection, width, height) => {
    expect(plan(selection)).toMatchObject({ width, height });
  });

  it.each(ASPECT_NAMES)('keeps about the same area for %s', (aspect) => {
    const { width, height } = plan({ aspect });
    expect(Math.abs((width * height) / 1024 ** 2 - 1)).toBeLessThan(0.08);
  });

  it.each(['round', '0:0', '1:0', '100:1'])('refuses the aspect %s', (aspect) => {
    expect(refusal({ aspect }).code).toBe('invalid_request');
  });
});
