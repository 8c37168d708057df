import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { startCivitai } from '../../../rig/civitai/server.js';
import { writeModel } from '../../../rig/safetensors.js';
import { scratchFolder } from '../../../rig/scratch.js';
import { Troupe } from '../../../rig/troupe.js';

async function setUp() {
  const civitai = await startCivitai();
  const loras = scratchFolder();
  const troupe = new Troupe({ child: true, env: { ...civitai.env, LORA_DIRS: loras, TROUPE_LOG_LEVEL: 'debug' } });
  onTestFinished(async () => {
    await troupe.kill();
    civitai.close();
    expect(civitai.violations).toEqual([]);
  });
  return { civitai, loras, troupe };
}

test('Civitai is left alone until asked, and a download resumes after a kill', async () => {
  const { civitai, loras, troupe } = await setUp();
  const ink = civitai.publish();
  const { program } = await troupe.start();
  expect(civitai.requests).toEqual([]);
  civitai.fault(/^\/files/, { stallAfter: 1000 });
  const { body } = await troupe.post('/api/v1/models/download', { sources: [{ version_id: ink.versionId }] });
  await program.until('a part', () => readdirSync(loras).some((name) => statSync(join(loras, name)).size === 1000));
  await troupe.kill();

  await troupe.start();
  await troupe.program.until('the task', async () => (await troupe.get(`/api/v1/tasks/${body.id}`)).body.done === 1);
  expect(readFileSync(join(loras, ink.fileName))).toEqual(ink.bytes);
  expect(civitai.requests.findLast(({ path }) => path.startsWith('/files')).headers.range).toBe('bytes=1000-');
  expect(program.stderr + troupe.program.stderr).not.toContain(civitai.key);
});

test('the commands work with Troupe stopped or running', async () => {
  const { civitai, loras, troupe } = await setUp();
  const { modelId, versionId } = civitai.publish({ bytes: writeModel(join(loras, 'ink.safetensors')).bytes });
  const next = civitai.publish({ modelId });
  writeModel(join(loras, 'merged.safetensors'));
  const models = (...args) => troupe.run(['models', ...args]);

  expect(await models('identify')).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(/^lora\/ink.safetensors: Ink Wash, version \d+\n.*\n1 done, 1 skipped, 0 failed/),
  });
  await troupe.start();
  const linked = await models('link', 'merged', `https://civitai.com/models/${modelId}?modelVersionId=${versionId}`);
  expect(linked.stdout).toContain(`version ${versionId}`);
  expect((await models('updates', '--type', 'lora')).stdout).toContain(`newer: v2.0 (${next.versionId})`);
  const { code, stdout } = await models('download', String(next.versionId), '99', '--folder', 'styles', '--json');
  expect(code).toBe(1);
  expect(JSON.parse(stdout).items).toMatchObject([
    { status: 'done', result: { name: `styles/${next.fileName}` } },
    { item: 'version 99', status: 'failed' },
  ]);
});
