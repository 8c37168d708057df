import { readdirSync, readFileSync } from 'node:fs';
import { it } from 'vitest';
import { packagePath } from '../../../../core/base/common/package-path.js';
import { planner } from './planner.js';

const starter = Object.fromEntries(
  readdirSync(packagePath('data', 'library'), { recursive: true, encoding: 'utf8' })
    .filter((file) => /\.(json|txt)$/.test(file))
    .map((file) => [file, readFileSync(packagePath('data', 'library', file), 'utf8')]),
);
const { plan } = await planner({
  ...starter,
  'characters/wren.json': {
    character_id: 'wren_(tide_tales)',
    identity: {
      base_specs: '1girl, solo, slender_build, (pale skin:1.2), score_9',
      hair: 'long_silver_hair, ponytail',
      eyes: '((green_eyes))',
      hands: 'black nails',
      extra: 'pointy_ears, mole_under_eye, (hat:-1)',
    },
    defaults: {
      expression: 'smile, :d',
      pose: 'standing, hands_on_hips, cowboy_shot',
      scene: 'outdoors, cherry_blossoms',
    },
    styles: { aesthetic: 'anime, fantasy' },
    wardrobe: { top: 'white_blouse, detached_sleeves', bottom: 'pleated_skirt', accessories: 'bow_(weapon)' },
    tags: ['masterpiece', 'tide tales'],
  },
  'characters/pip.json': {
    identity: { base_specs: '9 years old', hair: 'red hair' },
    participants: { orientation: '1M' },
  },
  'characters/duo.json': { identity: { hair: 'red hair' }, participants: { orientation: '1M2F' } },
  'characters/otto.json': { identity: { base_specs: 'A stooped clockmaker, who never hurries.' } },
  'styles/inked.json': { style: { artist_name: 'ann_example', artistic_style: 'ink wash, muted_colors' } },
});
const prose = (selection) => plan({ checkpoint: 'flux1-dev-fp8.safetensors', ...selection });
it('prints', () => {
  const out = [];
  for (const character of [
    'mara_voss',
    'idris_okonjo',
    'senna_takeda',
    'tobias_quill',
    'wren_(tide_tales)',
    'pip',
    'duo',
    'otto',
  ])
    out.push(prose({ character }).positive);
  for (let seed = 0; seed < 9; seed++)
    out.push(plan({ checkpoint: 'flux1-dev.safetensors', preset: 'surprise' }, String(seed)).positive);
  for (const s of [
    { preset: 'portrait' },
    { preset: 'postcard' },
    { look: 'storm_worn', prompt: 'angry, sitting on a crate', style: 'inked' },
    { look: 'festival_night', action: 'drinking_tea' },
    { outfit: 'rain_coat', action: 'stargazing' },
  ])
    out.push(JSON.stringify(prose(s), ['positive', 'negative', 'face', 'hand']));
  console.log(out.join('\n'));
});
