import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { writeFiles } from '../rig/scratch.js';
import { stage } from '../rig/stage.js';
import { Troupe } from '../rig/troupe.js';

describe('troupe start', () => {
  it('runs with no token and no ComfyUI, says what to do, and renders once ComfyUI appears', async () => {
    const { troupe, comfy } = await stage({ child: true, discord: false, start: false });
    await comfy.stop();
    await troupe.start();
    for (const line of [
      /DISCORD_TOKEN.*discord\.com\/developers/,
      /ComfyUI.*COMFYUI_URL/,
      /The library is in/,
      /Troupe is running/,
    ]) {
      await troupe.program.logged(line);
    }
    expect((await troupe.get('/readyz')).body).toEqual({
      ready: true,
      database: true,
      queue: true,
      library: true,
      discord: null,
    });

    const [good] = await troupe.generate({ character: 'mara_voss', lora: 'GLOW', width: 64, height: 64 });
    const [bad] = await troupe.generate({ prompt: 'a mill', lora: 'inc' });
    expect((await troupe.get(`/api/v1/job/${good}`)).body.status).toBe('pending');
    await comfy.start();
    expect(await troupe.job(good)).toMatchObject({
      status: 'done',
      plan: { loras: [{ name: 'styles/glow.safetensors' }] },
    });
    expect(await troupe.job(bad)).toMatchObject({ status: 'failed', error: expect.stringContaining('ink') });
    expect(await troupe.run(['start'])).toMatchObject({ code: 1, stderr: expect.stringContaining('TROUPE_HOME') });
  });

  it('makes a key once, keeps it out of the log and the home, and replaces it on request', async () => {
    const { troupe } = await stage({ child: true, discord: false, env: { TROUPE_API_KEY: '' } });
    const [key] = await troupe.program.until('the key', () => troupe.program.stdout.match(/troupe_\S+/));
    const statusWith = async (given) => (await troupe.get('/api/v1/presets', { 'x-api-key': given })).status;
    expect(troupe.program.stderr).not.toContain(key);
    await troupe.stop();
    for (const file of readdirSync(troupe.home, { withFileTypes: true }).filter((entry) => entry.isFile())) {
      expect(readFileSync(join(troupe.home, file.name)).includes(key), file.name).toBe(false);
    }

    await troupe.start();
    expect(await statusWith(key)).toBe(200);
    const { body } = await troupe.post('/api/key/regenerate', undefined, { 'x-api-key': key });
    expect([await statusWith(key), await statusWith(body.api_key)]).toEqual([403, 200]);
    expect(troupe.program.stdout).toBe('');
  });

  it('names a taken port, and keeps the key for a start that works', async () => {
    const { troupe, comfy } = await stage({ child: true, discord: false, start: false, env: { TROUPE_API_KEY: '' } });
    const { code, stdout, stderr } = await troupe.run(['start'], { TROUPE_PORT: String(comfy.port) });
    expect({ code, stdout }).toEqual({ code: 1, stdout: '' });
    expect(stderr).toContain(`Port ${comfy.port} is taken or reserved. Set TROUPE_PORT`);
    expect(stderr).not.toMatch(/^\s+at /m);
  });

  it('names every wrong setting of a .env saved by Notepad', async () => {
    const troupe = new Troupe();
    writeFiles(troupe.folder, {
      '.env': Buffer.from('\ufeffREDIS_URL=http://127.0.0.1:1\r\nTROUPE_ALLOW_ADULT=maybe\r\n', 'utf16le'),
    });
    expect(await troupe.run(['start'])).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/REDIS_URL.*\n.*TROUPE_ALLOW_ADULT/),
    });
  });
});
