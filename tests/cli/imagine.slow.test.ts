import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { isFlat } from '../rig/pixels.js';
import { writeFiles } from '../rig/scratch.js';
import { sharedStage, stage } from '../rig/stage.js';

const IMAGINE = ['imagine', '--character', 'mara_voss', '--width', '64', '--height', '64', '--seed', '4'];

describe('troupe imagine beside a running Troupe', () => {
  const parts = sharedStage({ discord: false });

  it('renders through it with no key, and numbers several images', async () => {
    const { troupe } = parts;
    const flags = ['--count', '2', '-o', 'new/out.png', '--json'];
    const { code, stdout, stderr } = await troupe.run([...IMAGINE, ...flags], {
      TROUPE_API_KEY: '',
      COMFYUI_URL: 'none',
    });
    const { jobs } = JSON.parse(stdout);
    expect(code).toBe(0);
    expect(jobs.map(({ seed }) => seed)).toEqual(['4', '5']);
    expect(readdirSync(join(troupe.folder, 'new'))).toEqual(['out-1.png', 'out-2.png']);
    expect(stderr).toMatch(/\[#+\] 100%.*passes skipped/s);
    expect((await troupe.job(jobs[0].id)).status).toBe('done');
  });

  it('saves into a folder, and refuses another format before rendering', async () => {
    const { troupe, comfy } = parts;
    await troupe.run([...IMAGINE, '-o', 'pictures/']);
    expect(readdirSync(join(troupe.folder, 'pictures'))).toEqual([expect.stringMatching(/^troupe-.+\.png$/)]);
    const before = comfy.submitted.length;
    expect(await troupe.run([...IMAGINE, '-o', 'a.jpg'])).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('a.png'),
    });
    expect(comfy.submitted).toHaveLength(before);
  });

  it('says where the image is kept when it cannot be written', async () => {
    writeFiles(parts.troupe.folder, { taken: 'a file' });
    const { code, stderr } = await parts.troupe.run([...IMAGINE, '-o', 'taken/a.png']);
    expect(code).toBe(1);
    expect((await parts.troupe.get(stderr.match(/kept at (\S+)\./)[1])).status).toBe(200);
  });

  it('fails with the reason when the render does', async () => {
    parts.comfy.failNext('node_error');
    const result = await parts.troupe.run([...IMAGINE, '--seed', '99', '-o', 'failed.png']);
    expect(result).toEqual({ code: 1, stdout: '', stderr: expect.stringContaining('Tensor sizes') });
    expect(existsSync(join(parts.troupe.folder, 'failed.png'))).toBe(false);
  });

  it.skipIf(process.platform === 'win32')('cancels its job on Ctrl+C', async () => {
    parts.comfy.hold();
    const program = parts.troupe.spawn([...IMAGINE, '--seed', '98', '--json']);
    await program.logged(/rendering/);
    expect(await program.signal('SIGINT')).toBe(1);
    expect(JSON.parse(program.stdout).jobs).toMatchObject([{ status: 'cancelled' }]);
    parts.comfy.release();
  });
});

describe('troupe imagine alone', () => {
  it('renders and exits, and does not wait for a ComfyUI that is down', async () => {
    const { troupe, comfy } = await stage({ discord: false, start: false });
    const result = await troupe.run([...IMAGINE, '-o', 'out']);
    expect(result).toMatchObject({ code: 0, stdout: expect.stringContaining('out.png (seed 4)') });
    expect(await isFlat(join(troupe.folder, 'out.png'))).toBe(false);
    await comfy.stop();
    expect(await troupe.run(IMAGINE)).toMatchObject({ code: 1, stderr: expect.stringContaining('Start ComfyUI') });
  });
});
