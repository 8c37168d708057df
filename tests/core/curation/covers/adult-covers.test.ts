import { expect, it } from 'vitest';
import { stage } from '../../../rig/stage.js';
import { at, ended, LIBRARY, picture, rendered, SMALL } from '../sample-library.js';

it('counts a cover as adult when its picture is, and shows it only where that is allowed', async () => {
  const { troupe, discord } = await stage({ library: LIBRARY, env: { TROUPE_ALLOW_ADULT: 'true' } });
  const isAdult = async (path) => (await troupe.get(at(`${path}/cover`))).headers.get('x-cover-adult');
  const { id } = await rendered(troupe, { character: 'vesper', outfit: 'coat' });
  await troupe.post(at('outfits/coat/cover'), { image_id: id });
  await troupe.request('PUT', at('scenes/pier/cover?adult=true'), await picture('red'), {
    'content-type': 'image/jpeg',
  });
  await ended(troupe, troupe.post(at('styles/ink/preview'), { ...SMALL, as_cover: true }));
  expect(await Promise.all(['outfits/coat', 'scenes/pier', 'styles/ink'].map(isAdult))).toEqual([
    'true',
    'true',
    'false',
  ]);

  const pictures = async (kind) => (await discord.slash('browse', { kind }).reply()).attachments.length;
  expect([await pictures('outfit'), await pictures('style')]).toEqual([0, 1]);
});
