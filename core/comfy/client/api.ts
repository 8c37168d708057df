import { Agent, FormData, fetch, type RequestInit, type Response } from 'undici';
import { z } from 'zod';
import { codeOf } from '../../base/common/errors.js';
import { parsePythonJson } from '../../base/common/python-json.js';
import { phrase } from '../../base/i18n/phrases.js';
import { explainRefusal } from './explain.js';
import type { Graph } from './graph.js';
import { RenderError } from './render-error.js';
import {
  type HistoryEntry,
  historySchema,
  type OutputFile,
  queueSchema,
  type ServerQueue,
  submitReplySchema,
  uploadReplySchema,
} from './replies.js';

/** ComfyUI answers on the thread that loads models, so it can be silent for a while and still be well. */
const SILENCE_MS = 30_000;
/** Listing its nodes can take a server minutes, with many node packs or with models on a network drive. */
const LISTING_MS = 5 * 60_000;
const CONNECT_MS = 5000;
const MAX_REPLY_MEGABYTES = 200;
const MAX_REPLY_BYTES = MAX_REPLY_MEGABYTES * 1024 * 1024;

interface Reply {
  status: number;
  body: Buffer;
}

/** The HTTP routes of one ComfyUI server. Every failure is a RenderError. */
export class ComfyApi {
  /** Without credentials, so it may be logged. */
  readonly url: string;
  readonly headers: Record<string, string> = {};
  // Never the global dispatcher, which discord.js shares.
  readonly #agent = createAgent(SILENCE_MS);
  readonly #patientAgent = createAgent(LISTING_MS);

  /** `user:password@` in the address is sent as basic authentication, for a server behind a proxy. */
  constructor(address: string) {
    const { origin, pathname, username, password } = new URL(address);
    this.url = origin + pathname.replace(/\/$/, '');
    if (username) {
      const credentials = `${decodeURIComponent(username)}:${decodeURIComponent(password)}`;
      this.headers.authorization = `Basic ${Buffer.from(credentials).toString('base64')}`;
    }
  }

  /** Returns the prompt's id, which old servers choose themselves. */
  async submit(graph: Graph, promptId: string, clientId: string): Promise<string> {
    const answer = await this.#post('/prompt', {
      prompt: graph,
      prompt_id: promptId,
      client_id: clientId,
      extra_data: { preview_method: 'auto' },
    });
    const reply = parseReply(answer, submitReplySchema, [200, 400]);
    if (reply.prompt_id && Object.keys(reply.node_errors).length === 0) return reply.prompt_id;
    // With one sound output the server drops the broken branches and runs the rest, which is not what was asked.
    if (reply.prompt_id) await this.cancel(reply.prompt_id);
    throw explainRefusal(reply);
  }

  async queue(): Promise<ServerQueue> {
    return parseReply(await this.#send('/queue'), queueSchema);
  }

  async history(promptId: string): Promise<HistoryEntry | undefined> {
    return parseReply(await this.#send(`/history/${encodeURIComponent(promptId)}`), historySchema)[promptId];
  }

  /** One node class, or all of them, which is slow on the server. */
  async objectInfo(nodeClass?: string): Promise<Record<string, unknown>> {
    const path = nodeClass ? `/object_info/${encodeURIComponent(nodeClass)}` : '/object_info';
    return parseReply(await this.#send(path, { dispatcher: this.#patientAgent }), z.record(z.string(), z.unknown()));
  }

  /** Undefined when the server lacks the route, as an old or a trimmed one may. */
  async optional(path: string): Promise<Buffer | undefined> {
    const reply = await this.#send(path);
    if (reply.status >= 400 && reply.status <= 500) return undefined;
    expectStatus(reply, [200]);
    return reply.body;
  }

  /** No node offers these as choices. A server or proxy without the route has none. */
  async embeddings(): Promise<string[]> {
    const reply = await this.#send('/models/embeddings');
    return reply.status === 200 ? parseReply(reply, z.array(z.string())) : [];
  }

  /** The `__metadata__` of a safetensors file. Empty when there is none, or the header is over 1 MiB. */
  async modelMetadata(folder: string, filename: string): Promise<Record<string, unknown>> {
    const reply = await this.#send(`/view_metadata/${folder}?${new URLSearchParams({ filename })}`);
    return reply.status === 404 ? {} : parseReply(reply, z.record(z.string(), z.unknown()));
  }

  /** Removes a prompt only if it has not started. */
  async withdraw(promptId: string): Promise<void> {
    expectStatus(await this.#post('/queue', { delete: [promptId] }), [200]);
  }

  /** Removes or interrupts a prompt. Resolves to whether it was still running when last seen. */
  async cancel(promptId: string): Promise<boolean> {
    await this.withdraw(promptId);
    // Old servers interrupt whatever runs, so look first.
    if (!(await this.queue()).running.includes(promptId)) return false;
    expectStatus(await this.#post('/interrupt', { prompt_id: promptId }), [200]);
    return true;
  }

  async download({ filename, subfolder, type }: OutputFile): Promise<Buffer> {
    const reply = await this.#send(`/view?${new URLSearchParams({ filename, subfolder, type })}`);
    if (reply.status === 404) throw new RenderError('lost', phrase('render.imageGone'));
    expectStatus(reply, [200]);
    return reply.body;
  }

  /** Returns the name by which LoadImage finds the picture. */
  async upload(name: string, bytes: Buffer): Promise<string> {
    const form = new FormData();
    form.set('image', new Blob([bytes]), name);
    form.set('subfolder', 'troupe');
    const stored = parseReply(await this.#send('/upload/image', { method: 'POST', body: form }), uploadReplySchema);
    return stored.subfolder ? `${stored.subfolder}/${stored.name}` : stored.name;
  }

  async close(): Promise<void> {
    await Promise.all([this.#agent.destroy(), this.#patientAgent.destroy()]);
  }

  #post(path: string, body: object): Promise<Reply> {
    return this.#send(path, { method: 'POST', body: JSON.stringify(body) }, { 'content-type': 'application/json' });
  }

  async #send(path: string, init: RequestInit = {}, headers: Record<string, string> = {}): Promise<Reply> {
    try {
      const response = await fetch(this.url + path, {
        dispatcher: this.#agent,
        ...init,
        headers: { ...this.headers, ...headers },
      });
      return { status: response.status, body: await bodyOf(response) };
    } catch (error) {
      const cause = error instanceof Error ? (error.cause ?? error) : error;
      if (codeOf(cause) === 'UND_ERR_RES_EXCEEDED_MAX_SIZE') {
        throw new RenderError('too_large', phrase('render.outputTooLarge', { megabytes: MAX_REPLY_MEGABYTES }));
      }
      throw new RenderError('unreachable', phrase('render.unreachable'), { cause });
    }
  }
}

/** Whether a request failed on a server that took the connection, and so is running. */
export function wasTooSlow(error: unknown): boolean {
  const code = error instanceof RenderError ? codeOf(error.cause) : undefined;
  return code === 'UND_ERR_HEADERS_TIMEOUT' || code === 'UND_ERR_BODY_TIMEOUT';
}

/** Fills one buffer where the size is stated. `arrayBuffer` makes three copies of a large result, two of them at a stretch. */
async function bodyOf(response: Response): Promise<Buffer> {
  const { body, headers } = response;
  const size = headers.has('content-encoding') ? 0 : Number(headers.get('content-length'));
  if (!body || !size || size > MAX_REPLY_BYTES) return Buffer.from(await response.arrayBuffer());
  const whole = Buffer.alloc(size);
  let filled = 0;
  for await (const chunk of body) {
    whole.set(chunk, filled);
    filled += chunk.length;
  }
  return whole.subarray(0, filled);
}

function createAgent(silenceMs: number): Agent {
  return new Agent({
    connect: { timeout: CONNECT_MS },
    headersTimeout: silenceMs,
    bodyTimeout: silenceMs,
    maxResponseSize: MAX_REPLY_BYTES,
  });
}

function expectStatus({ status }: Reply, expected: number[]): void {
  if (status === 413) throw new RenderError('too_large', phrase('render.inputTooLarge'));
  if (!expected.includes(status)) throw new RenderError('unreachable', phrase('render.badStatus', { status }));
}

function parseReply<T>(reply: Reply, schema: z.ZodType<T>, expected = [200]): T {
  expectStatus(reply, expected);
  try {
    return schema.parse(parsePythonJson(reply.body.toString()));
  } catch {
    throw new RenderError('unreachable', phrase('render.badAnswer'));
  }
}
