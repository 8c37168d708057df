import { randomInt, randomUUID } from 'node:crypto';
import { afterAll, afterEach, beforeAll, describe, expect } from 'vitest';
import { SLOW } from '../tiers.js';
import { textToImage } from './graphs.js';
import { realComfyAvailable, startRealComfy } from './real/server.js';
import { startSimulatedComfy } from './simulated/server.js';

/** The same names as the real server has. */
export const TEST_MODELS = {
  checkpoints: ['tiny.safetensors', 'twin.safetensors', 'without-clip.safetensors'],
  loras: ['ink.safetensors', 'styles/glow.safetensors'],
  diffusionModels: ['bare.safetensors'],
  ggufModels: ['packed.gguf'],
  textEncoders: ['clip_l.safetensors'],
  vaes: ['tiny-vae.safetensors', 'vivid.safetensors'],
  files: { controlnet: ['control_v11p_sd15_canny.safetensors'] },
  upscaleModels: ['2x-tiny.safetensors'],
  detectors: ['bbox/face_yolov8m.pt', 'bbox/hand_yolov8s.pt'],
};

const MOST_STEPS = 10_000;

/** A graph with a new seed, so that the server cannot answer it from its cache. */
export function freshGraph(changes = {}) {
  return textToImage({ checkpoint: 'tiny.safetensors', seed: randomInt(2 ** 32), ...changes });
}

/** A test server as another user of it would see it: over plain HTTP, without Troupe's client. */
class SharedServer {
  url;
  comfy;

  async get(path) {
    return (await fetch(this.url + path)).json();
  }

  post(path, body) {
    return fetch(this.url + path, { method: 'POST', body: JSON.stringify(body) });
  }

  async queued() {
    const { queue_running, queue_pending } = await this.get('/queue');
    return { running: queue_running.map(([, id]) => id), pending: queue_pending.map(([, id]) => id) };
  }

  /** Makes a graph run until it is interrupted. */
  endless(graph) {
    this.comfy.hold?.();
    graph.sampler.inputs.steps = MOST_STEPS;
    return graph;
  }

  /** Keeps the server busy with somebody else's prompt. Without a client id, its progress reaches every socket. */
  async occupy({ withClientId = true } = {}) {
    const reply = await this.post('/prompt', {
      prompt: this.endless(freshGraph()),
      client_id: withClientId ? randomUUID() : undefined,
    });
    const { prompt_id } = await reply.json();
    await expect.poll(async () => (await this.queued()).running).toEqual([prompt_id]);
    return prompt_id;
  }

  /** Ends an endless prompt, and lets those behind it run. */
  async interrupt(prompt_id) {
    const runningAfterInterrupt = async () => {
      await this.post('/interrupt', { prompt_id });
      return (await this.queued()).running;
    };
    await expect.poll(runningAfterInterrupt).not.toContain(prompt_id);
    this.comfy.release?.();
  }

  async clear() {
    await this.post('/queue', { clear: true });
    for (const id of (await this.queued()).running) await this.interrupt(id);
    this.comfy.release?.();
  }
}

/** Declares a suite twice, for the simulated server and for the real one. Each is started once and left idle. */
export function describeOnBothServers(title, suite) {
  const kinds = [
    ['simulated', true, () => startSimulatedComfy({ ...TEST_MODELS, previews: true })],
    ['real', realComfyAvailable(), () => startRealComfy({ standInNodes: true })],
  ];
  for (const [kind, canRun, start] of kinds) {
    describe.skipIf(!canRun)(`${title} on the ${kind} ComfyUI`, kind === 'real' ? SLOW : {}, () => {
      const server = new SharedServer();
      beforeAll(async () => {
        server.comfy = await start();
        server.url = server.comfy.url;
      });
      afterEach(() => server.clear());
      afterAll(() => server.comfy?.stop());
      suite(server, kind);
    });
  }
}
