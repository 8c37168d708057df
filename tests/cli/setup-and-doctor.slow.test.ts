import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { without } from '../rig/discord/server.js';
import { scratchFolder, writeFiles } from '../rig/scratch.js';
import { backends, stage } from '../rig/stage.js';

describe('troupe setup', () => {
  async function prepare() {
    const parts = await stage({ start: false });
    const { troupe } = parts;
    for (const name of ['DISCORD_TOKEN', 'COMFYUI_URL']) delete troupe.env[name];
    async function answer(...lines) {
      const program = troupe.spawn(['setup']);
      program.child.stdin.end(lines.map((line) => `${line}\r\n`).join(''));
      return { code: await program.exited, stdout: program.stdout, stderr: program.stderr };
    }
    return { ...parts, answer, file: join(troupe.folder, '.env') };
  }

  it('asks again after a wrong answer, and writes a .env that Troupe starts with', async () => {
    const { answer, discord, comfy, troupe, file } = await prepare();
    const { code, stdout, stderr } = await answer(
      'wrong',
      `"Bot ${discord.token}"`,
      'ftp://x',
      `127.0.0.1:${comfy.port}/`,
    );
    expect(code).toBe(0);
    expect(stderr).toMatch(/Discord refuses it[\s\S]*must be an address[\s\S]*is up\. Checkpoints: 2/);
    expect(stdout).toContain(`client_id=${discord.applicationId}`);
    expect(stdout + stderr).not.toContain(discord.token);
    expect(readFileSync(file, 'utf8')).toContain(`\nCOMFYUI_URL=${comfy.url}\n`);
    await troupe.start();
    expect((await discord.slash('imagine', { prompt: 'a kite', width: 64, height: 64 }).image()).name).toMatch(/png$/);
  });

  it('keeps the other lines of a UTF-16 file, and the present values on Enter', async () => {
    const { answer, discord, comfy, file } = await prepare();
    const text = `\ufeff# mine\r\ndiscord_token=${discord.token}\r\nTROUPE_PORT=x\r\nCOMFYUI_URL=${comfy.url}\r\n`;
    writeFileSync(file, Buffer.from(text, 'utf16le'));
    expect((await answer('', '')).code).toBe(0);
    const expected = `# mine\nDISCORD_TOKEN=${discord.token}\nTROUPE_PORT=x\nCOMFYUI_URL=${comfy.url}\n`;
    expect(readFileSync(file, 'utf8')).toBe(`${expected}TROUPE_OPERATOR_IDS=${discord.settings.ownerId}\n`);
  });

  it('writes nothing when the answers run out', async () => {
    const { answer, file } = await prepare();
    expect(await answer('wrong')).toMatchObject({ code: 1, stderr: expect.stringMatching(/left as it was\.\n$/) });
    expect(existsSync(file)).toBe(false);
  });
});

describe('troupe doctor', () => {
  async function examine(troupe, env = {}) {
    const { code, stdout } = await troupe.run(['doctor', '--json'], { TROUPE_PIXEL_CHECK: 'on', ...env });
    const { findings } = JSON.parse(stdout);
    const faults = findings.filter(({ status }) => status !== 'ok');
    expect(faults.filter(({ fix }) => !fix)).toEqual([]);
    const lines = (some) => some.map(({ status, check, detail }) => `${status} ${check}: ${detail}`);
    return { code, all: lines(findings), faults: lines(faults) };
  }
  const EQUIPPED = { detectors: ['bbox/face.pt', 'bbox/hand.pt'] };

  it.each(backends())('passes a sound %s installation, stopped or running, and makes no home', async (backend) => {
    const { troupe } = await stage({ backend, comfy: EQUIPPED, start: false, env: { TROUPE_HOME: 'elsewhere' } });
    const stopped = await examine(troupe);
    expect(stopped).toMatchObject({ code: 0, faults: [] });
    const checks = [
      'settings',
      'comfyui',
      'library',
      'workflows',
      'models',
      'token',
      'permissions',
      'clock',
      'queue',
      'port',
      'database',
      'disk',
    ];
    expect(stopped.all.map((line) => /ok (\w+)/.exec(line)[1])).toEqual(checks);
    expect(existsSync(join(troupe.folder, 'elsewhere'))).toBe(false);

    troupe.env.TROUPE_HOME = troupe.home;
    await troupe.start();
    await troupe.post('/api/v1/queue/pause');
    expect((await examine(troupe)).faults).toEqual([expect.stringMatching(/warn queue: Troupe is running.*paused/)]);
  });

  it('warns while the pixel check is off', async () => {
    const { troupe } = await stage({ comfy: EQUIPPED, start: false });
    expect((await examine(troupe, { TROUPE_PIXEL_CHECK: 'OFF' })).faults).toEqual([
      expect.stringMatching(/^warn .*pixel check is off/),
    ]);
  });

  it('names every fault at once', async () => {
    const library = { 'styles/broken.json': '{', 'styles/gone.json': { lora: { lora_name: 'gone.safetensors' } } };
    const { troupe, discord, comfy } = await stage({
      library,
      start: false,
      discord: { clockOffsetMs: -600_000, isPublic: true },
    });
    discord.addGuild({ name: 'Tight', botPermissions: without('AttachFiles') });
    writeFiles(troupe.folder, { 'a-file': '' });
    const env = {
      TROUPE_PORT: String(comfy.port),
      TROUPE_HOME: 'a-file/home',
      LORA_DIRS: ['absent', scratchFolder()].join(),
      REDIS_URL: '127.0.0.1:0',
    };
    const { code, faults } = await examine(troupe, env);
    expect(code).toBe(1);
    expect(faults).toEqual(
      [
        /warn nodes: .* skips the face and hand passes/,
        /fail library: styles\/broken.json:1/,
        /fail models: .*absent does not exist/,
        /warn models: .* is empty/,
        /fail models: styles\/gone.json: no server has the LoRA "gone.safetensors"/,
        /warn servers: The bot is public/,
        /warn permissions: In "Tight" the bot lacks AttachFiles/,
        /fail clock: It is 60\d s ahead/,
        /fail queue: Redis at 127.0.0.1:0 is not usable/,
        /fail port: .*EADDRINUSE/,
        /fail disk: Troupe cannot write/,
      ].map((pattern) => expect.stringMatching(pattern)),
    );
  });

  it('reports a wrong token, a server that is down and invalid settings, without a stack trace', async () => {
    const { troupe, comfy } = await stage({ start: false });
    await comfy.stop();
    const { faults } = await examine(troupe, { DISCORD_TOKEN: 'wrong' });
    expect(faults).toEqual([expect.stringMatching(/fail comfyui: .*ECONNREFUSED/), 'fail token: Discord refuses it.']);
    const { code, stdout, stderr } = await troupe.run(['doctor'], { TROUPE_PORT: 'x' });
    expect([code, stderr]).toEqual([1, '']);
    expect(stdout).toMatch(/FAIL {2}settings[\s\S]*TROUPE_PORT must be a whole number/);
  });
});
