import { existsSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { Troupe } from '../rig/troupe.js';

describe('troupe prompt', () => {
  it('prints the fixed shape before any start, and makes no home', async () => {
    const troupe = new Troupe({ cold: true });
    const flags = [
      '--character',
      'MARA VOSS',
      '--lora',
      'ink:0.7',
      '--lora',
      'glow',
      '--seed',
      '3',
      '--aspect',
      'wide',
    ];
    const { code, stdout } = await troupe.run([
      'prompt',
      '--json',
      ...flags,
      '--prompt',
      'sky',
      '--prompt',
      'sun',
      'red',
      'kite',
    ]);
    expect(code).toBe(0);
    expect(JSON.parse(stdout)).toEqual({
      positive: expect.stringMatching(/mara voss.*sky, sun, red kite/),
      negative: expect.stringContaining('nsfw'),
      face: expect.stringContaining('auburn hair'),
      hand: '',
      loras: [
        { name: 'ink', weight: 0.7 },
        { name: 'glow', weight: 1 },
      ],
      checkpoint: null,
      seed: '3',
      width: 1344,
      height: 768,
      warnings: [],
    });
    expect(existsSync(troupe.home)).toBe(false);
  });

  it.each([
    [['--character', 'mra'], /Did you mean "Mara Voss"/],
    [['--steps', 'many', '--width', '3'], /width.*steps/],
    [['nude'], /adult content/],
    [['--charcter', 'x'], /--character/],
  ])('refuses %j on stderr', async (flags, sentence) => {
    const result = await new Troupe({ cold: true }).run(['prompt', '--json', ...flags]);
    expect(result).toEqual({ code: 1, stdout: '', stderr: expect.stringMatching(sentence) });
  });
});

describe('troupe library check', () => {
  it('passes the starter library', async () => {
    const result = await new Troupe({ cold: true }).run(['library', 'check']);
    expect(result).toMatchObject({ code: 0, stdout: expect.stringContaining('Problems: 0') });
  });

  it('reports broken files, duplicate ids and dangling references', async () => {
    const library = {
      'characters/ines.json': { active_outfit: 'lost' },
      'scenes/broken.json': '{\n\n"scene": oops}',
      'presets/fine.json': { style: 'ink, random', scene: 'none' },
      'styles/a.json': { style_id: 'ink' },
      'styles/b.json': { style_id: 'ink' },
    };
    const troupe = new Troupe({ cold: true, library });
    const { code, stdout } = await troupe.run(['library', 'check', '--json']);
    const { ok, folder, problems } = JSON.parse(stdout);
    expect({ code, ok, folder }).toEqual({ code: 1, ok: false, folder: troupe.library });
    expect(problems).toMatchObject([
      { type: 'broken', file: 'scenes/broken.json', line: 3 },
      { type: 'duplicate', file: 'styles/b.json' },
      { type: 'dangling', file: 'characters/ines.json' },
    ]);
    expect((await troupe.run(['library', 'check'])).stdout).toMatch(/broken\.json\D+3/);
  });
});
