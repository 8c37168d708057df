import { spawn } from 'node:child_process';
import { copyFileSync, mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { freePort } from '../../free-port.js';
import { available } from '../../requirement.js';
import { PATHS, realComfyInstalled, rigFile } from './installation.js';

export { realComfyInstalled };

const HOST = '127.0.0.1';
const START_LIMIT_MS = 170_000;

/** For `describe.skipIf`. It says what is skipped, and throws where a skip counts as a failure. */
export function realComfyAvailable() {
  return available('a real ComfyUI', realComfyInstalled(), 'Run npm run install-test-comfyui.');
}

/**
 * A real ComfyUI on the CPU, with the models of make_models.py. `standInNodes` adds the nodes of stand_in_nodes.py.
 * `folder` is the server's own base folder, which `stop()` removes.
 */
export async function startRealComfy({ standInNodes = false, previews = true } = {}) {
  if (!realComfyInstalled()) throw new Error('The test ComfyUI is not installed. Run npm run install-test-comfyui.');
  const folder = makeBaseFolder(standInNodes);
  const port = await freePort();
  const options = [
    ...['--cpu', '--fp32-text-enc', '--disable-api-nodes', '--listen', HOST, '--port', String(port)],
    ...['--base-directory', folder, '--extra-model-paths-config', join(folder, 'model-paths.yaml')],
    ...['--front-end-root', join(folder, 'web'), '--database-url', 'sqlite:///:memory:'],
    ...['--preview-method', previews ? 'latent2rgb' : 'none'],
  ];
  const child = spawn(PATHS.python, [rigFile('launch.py'), String(process.pid), PATHS.comfy, ...options], {
    cwd: folder,
    stdio: ['ignore', 'pipe', 'pipe'],
    // Tiny models gain nothing from more threads, which only fight the tests for cores.
    env: { ...process.env, OMP_NUM_THREADS: '1', PYTHONUTF8: '1' },
  });
  let output = '';
  let hasEnded = false;
  const record = (text) => {
    output += text;
  };
  for (const stream of [child.stdout, child.stderr]) stream.on('data', record);
  child.on('error', record);
  const ended = new Promise((resolve) => child.once('close', resolve)).then(() => {
    hasEnded = true;
  });

  const comfy = {
    url: `http://${HOST}:${port}`,
    port,
    folder,
    output: () => output,
    async stop() {
      child.kill('SIGKILL');
      await ended;
      rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
    },
  };
  // Going by its own output means never mistaking another program on that port for it.
  const deadline = Date.now() + START_LIMIT_MS;
  while (!output.includes(comfy.url)) {
    if (hasEnded || Date.now() > deadline) {
      await comfy.stop();
      throw new Error(`ComfyUI did not start:\n${output}`);
    }
    await sleep(100);
  }
  return comfy;
}

function makeBaseFolder(standInNodes) {
  const folder = mkdtempSync(join(tmpdir(), 'troupe-comfyui-'));
  for (const name of ['custom_nodes', 'input', 'output', 'user', 'web']) mkdirSync(join(folder, name));
  if (standInNodes) copyFileSync(rigFile('stand_in_nodes.py'), join(folder, 'custom_nodes', 'stand_in_nodes.py'));
  const kinds = Object.fromEntries(readdirSync(PATHS.models).map((kind) => [kind, kind]));
  // JSON is valid YAML, and takes care of the backslashes in a Windows path.
  writeFileSync(join(folder, 'model-paths.yaml'), JSON.stringify({ tests: { base_path: PATHS.models, ...kinds } }));
  return folder;
}

/** Library files. Without them a small picture is drawn at 512 pixels or more, which takes minutes on a CPU. */
export const TINY_SIZE = { 'checkpoints/tiny.json': { checkpoint_path: 'tiny.safetensors', width: 64, height: 64 } };
