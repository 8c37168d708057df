import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, afterEach, expect, vi } from 'vitest';
import { startCivitai } from '../../../rig/civitai/server.js';
import { writeModel } from '../../../rig/safetensors.js';
import { scratchFolder } from '../../../rig/scratch.js';
import { sharedApi } from '../../../rig/stage.js';

export const sidecarOf = (path) => JSON.parse(readFileSync(path.replace(/\.\w+$/, '.metadata.json'), 'utf8'));

/** The real services with model roots and a stand-in Civitai, shared by the tests of a file. */
export async function civitaiRig() {
  const civitai = await startCivitai();
  const [loras, moreLoras, checkpoints] = [scratchFolder(), scratchFolder(), scratchFolder()];
  const api = sharedApi({ ...civitai.env, LORA_DIRS: `${loras},${moreLoras}`, CHECKPOINT_DIRS: checkpoints });
  afterAll(() => civitai.close());
  afterEach(() => {
    civitai.reset();
    expect(civitai.violations.splice(0)).toEqual([]);
  });

  const start = (action, body) => api.ask('POST', `/api/v1/models/${action}`, { body });
  /** Runs a task to its end, and gives its items. */
  async function run(action, body) {
    const started = await start(action, body);
    expect(started).toMatchObject({ status: 202 });
    const path = `/api/v1/tasks/${started.body.id}`;
    await vi.waitFor(async () => expect((await api.ask('GET', path)).body.status).toBe('done'), 50_000);
    return (await api.ask('GET', `${path}/items?limit=100`)).body.items;
  }
  return {
    ...{ civitai, api, loras, moreLoras, checkpoints, start, run },
    runOne: async (action, body) => (await run(action, body))[0],
    asked: (pattern) => civitai.requests.filter(({ path }) => path.match(pattern)),
    local: (name, options = {}) => writeModel(join(loras, `${name}.safetensors`), options),
    lora: (name) => api.troupe.services.models.find('lora', name),
  };
}
