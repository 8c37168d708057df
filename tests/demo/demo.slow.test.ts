import { execFile } from 'node:child_process';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { describe, expect, it, onTestFinished } from 'vitest';
import { startSimulatedComfy } from '../rig/comfy/simulated/server.js';
import { isFlat } from '../rig/pixels.js';
import { scratchFolder } from '../rig/scratch.js';

const COMMAND = [createRequire(import.meta.url).resolve('tsx/cli'), fileURLToPath(new URL('demo.ts', import.meta.url))];

function demo(cwd) {
  const env = { ...process.env, COMFYUI_URL: '', TROUPE_CHECKPOINT: '' };
  return new Promise((resolve) => {
    execFile(process.execPath, COMMAND, { cwd, env }, (error, stdout, stderr) =>
      resolve({ code: error?.code ?? 0, stdout, stderr }),
    );
  });
}

describe('npm run demo', () => {
  it('saves a picture and owns up to its stand-ins', async () => {
    const folder = scratchFolder();
    expect(await demo(folder)).toMatchObject({
      code: 0,
      stdout: expect.stringMatching(/Mara Voss.*Seed 7.*Stand-in: +Discord.*test pattern/s),
    });
    expect(await isFlat(join(folder, 'troupe-demo.png'))).toBe(false);
  });

  it('uses the ComfyUI named in .env, and says so when that is down', async () => {
    const comfy = await startSimulatedComfy();
    onTestFinished(() => comfy.close());
    const folder = scratchFolder({ '.env': `COMFYUI_URL=${comfy.url}` });
    expect(await demo(folder)).toMatchObject({ code: 0, stdout: expect.stringContaining('your ComfyUI') });
    expect(comfy.submitted).toHaveLength(1);
    await comfy.stop();
    expect(await demo(folder)).toMatchObject({ code: 1, stderr: expect.stringContaining('No ComfyUI answers') });
  });
});
