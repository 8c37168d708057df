import { createHash } from 'node:crypto';
import sharp from 'sharp';
import { within } from '../../../base/common/within.js';
import { phrase } from '../../../base/i18n/phrases.js';
import type { ComfyApi } from '../../../comfy/client/api.js';
import { RenderError } from '../../../comfy/client/render-error.js';
import { placePictures } from '../../../comfy/workflows/place-pictures.js';
import type { Uploads } from '../../../planning/graph/source-nodes.js';
import type { RenderPlan } from '../../../planning/prompt/plan.js';
import type { RenderTask, SourceAnswer, SourceRequest } from './messages.js';

const ASKS = 4;
const ANSWER_MS = 10_000;

/** A worker's half of getting a job's pictures and mask from the main process onto its ComfyUI server. */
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
    const send = async (part: SourceRequest['part']): Promise<string> => {
      const stored = await this.#fetch({ type: 'source', promptId, part }, signal);
      const isMain = part === 0 || part === 'mask';
      const bytes =
        isMain && setsSize(plan) ? await sharp(stored).resize(plan.width, plan.height).png().toBuffer() : stored;
      // Named by content, so that the server keeps one copy however often it is sent.
      return this.#api.upload(`${createHash('sha256').update(bytes).digest('hex')}.png`, bytes);
    };
    const pictures: string[] = [];
    for (const index of plan.pictures.keys()) pictures.push(await send(index));
    return { pictures, mask: plan.pictures[0]?.mask && (await send('mask')) };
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
function setsSize({ customWorkflow, pictures }: RenderPlan): boolean {
  if (!customWorkflow || pictures[0]?.upscale) return false;
  // These draw nothing, so they get every pixel.
  if (customWorkflow.purpose === 'cutout' || customWorkflow.purpose === 'upscale') return false;
  const [place] = placePictures(pictures, customWorkflow);
  return typeof place === 'object' && place.role !== 'style';
}
