import { createHash } from 'node:crypto';
import sharp from 'sharp';
import { within } from '../../../base/common/within.js';
import { phrase } from '../../../base/i18n/phrases.js';
import type { ComfyApi } from '../../../comfy/client/api.js';
import { RenderError } from '../../../comfy/client/render-error.js';
import type { Uploads } from '../../../planning/graph/source-nodes.js';
import type { RenderPlan } from '../../../planning/prompt/plan.js';
import type { RenderTask, SourceAnswer, SourceRequest } from './messages.js';

const ASKS = 4;
const ANSWER_MS = 10_000;

/** A worker's half of getting a job's picture and mask from the main process onto its ComfyUI server. */
export class SourceFetcher {
  readonly #api: ComfyApi;
  readonly #send: (request: SourceRequest) => Promise<void>;
  #awaited: (SourceRequest & { resolve(answer: SourceAnswer): void }) | undefined;

  constructor(api: ComfyApi, send: (request: SourceRequest) => Promise<void>) {
    this.#api = api;
    this.#send = send;
  }

  /** One task at a time, and on every attempt: the server may be another one, or have lost its files. */
  async upload({ promptId, plan }: RenderTask, signal: AbortSignal): Promise<Uploads> {
    const uploads: Uploads = {};
    if (!plan.source) return uploads;
    for (const part of plan.source.mask ? (['picture', 'mask'] as const) : (['picture'] as const)) {
      const bytes = await sizedFor(plan, await this.#fetch({ type: 'source', promptId, part }, signal));
      // Named by content, so that the server keeps one copy however often it is sent.
      uploads[part] = await this.#api.upload(`${createHash('sha256').update(bytes).digest('hex')}.png`, bytes);
    }
    return uploads;
  }

  receive(answer: SourceAnswer): void {
    if (this.#awaited?.promptId === answer.promptId && this.#awaited.part === answer.part) {
      this.#awaited.resolve(answer);
    }
  }

  /** Stops waiting for an answer. */
  close(): void {
    this.#awaited?.resolve({ ...this.#awaited, lack: 'unassigned' });
  }

  async #fetch(request: SourceRequest, signal: AbortSignal): Promise<Buffer> {
    const answered = new Promise<SourceAnswer>((resolve) => {
      this.#awaited = { ...request, resolve };
    });
    try {
      for (let asks = 0; asks < ASKS; asks++) {
        signal.throwIfAborted();
        void this.#send(request);
        if (!(await within(ANSWER_MS, answered))) continue;
        const { bytes, lack } = await answered;
        if (bytes) return bytes;
        if (lack === 'unassigned') break;
        throw new RenderError('storage', phrase(lack === 'deleted' ? 'picture.gone' : 'picture.notRead'));
      }
      throw new RenderError('unreachable', phrase('picture.notSent'));
    } finally {
      this.#awaited = undefined;
    }
  }
}

/** A workflow that loads the picture itself draws at the picture's size, however large an upscale has made it. */
async function sizedFor({ customWorkflow, source, width, height }: RenderPlan, bytes: Buffer): Promise<Buffer> {
  if (!customWorkflow || customWorkflow.bindings.canvas || source?.upscale) return bytes;
  return sharp(bytes).resize(width, height).png().toBuffer();
}
