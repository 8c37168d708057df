import { beforeEach, expect, it } from 'vitest';
import { sharedStage } from '../../rig/stage.js';

const parts = sharedStage({
  comfy: { detectors: ['bbox/face.pt', 'bbox/hand.pt'] },
  env: { TROUPE_MAX_ATTEMPTS: '1' },
});
const imagine = () => parts.discord.slash('imagine', { character: 'mara_voss', width: 64, height: 64 });
const hadPasses = () => parts.comfy.submitted.map(({ graph }) => 'face_pass' in graph);

beforeEach(() => {
  parts.comfy.forget();
  Object.assign(parts.comfy.settings, { brokenNodes: [], extraNodes: {} });
});

it.each(['FaceDetailer', 'UltralyticsDetectorProvider'])(
  'posts the picture with a note when %s crashes',
  async (node) => {
    parts.comfy.settings.brokenNodes = [node];
    const { message } = await imagine().image();
    expect(message.text).toContain('Face and hand passes skipped: they failed');
    expect(hadPasses()).toEqual([true, false]);
    await parts.troupe.program.logged(new RegExp(`failed in ${node}: .* Update its Impact Pack`));
  },
);

it('does the same when the server refuses the inputs of a pass', async () => {
  const input = { required: { image: ['IMAGE'], novelty: ['INT', {}] } };
  parts.comfy.settings.extraNodes = { FaceDetailer: { input, output: ['IMAGE'] } };
  expect((await imagine().image()).message.text).toContain('Face and hand passes skipped: they failed');
  await parts.troupe.program.logged(/FaceDetailer lacks its input novelty/);
});

it('fails at once when another node crashes', async () => {
  parts.comfy.settings.brokenNodes = ['VAEDecode'];
  await imagine().reply('failed in VAEDecode');
  expect(hadPasses()).toEqual([true]);
});

it('tries the passes again for the next picture', async () => {
  expect((await imagine().image()).message.text).not.toContain('skipped');
  expect(hadPasses()).toEqual([true]);
});
