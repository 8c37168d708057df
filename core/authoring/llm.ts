import { setTimeout as sleep } from 'node:timers/promises';
import type OpenAI from 'openai';
import { z } from 'zod';
import { UserError } from '../common/errors.js';
import { truncate, wellFormed } from '../common/text.js';
import { listOf, sectionOf } from '../library/values.js';
import { phrase } from '../phrases/phrases.js';
import type { Settings } from '../settings/schema.js';

const MAX_TOKENS = 4096;
const MAX_REPLY_KB = 256;
const MAX_QUOTED = 300;
const PASSING_STATUSES = [429, 502, 503, 504];
const RETRY_AFTER_MS = 1000;

export type LlmSettings = Pick<Settings, 'LLM_BASE_URL' | 'LLM_MODEL' | 'LLM_API_KEY'>;
export type Message = OpenAI.ChatCompletionMessageParam;
export type Question = Pick<OpenAI.ChatCompletionCreateParams, 'messages' | 'tools' | 'tool_choice'>;

export interface Reply {
  text: string;
  calls: { id: string; name: string; arguments: string }[];
}

/** Rejects with a UserError, also when `signal` aborts. */
export type Llm = (question: Question, signal: AbortSignal) => Promise<Reply>;

/** The server answered, with an error. */
export class LlmRefusal extends UserError {
  readonly status: number;

  constructor(status: number, reason: string) {
    super('unavailable', phrase([401, 403].includes(status) ? 'llm.badKey' : 'llm.refused', { status, reason }));
    this.status = status;
  }
}

/** Loose, because local servers leave out ids, and send arguments as objects and content in parts. */
const completionSchema = z.object({
  choices: z.array(
    z.object({
      message: z.object({
        content: z.unknown().optional(),
        tool_calls: z
          .array(
            z.object({
              id: z.string().nullish(),
              function: z.object({ name: z.string(), arguments: z.unknown().optional() }),
            }),
          )
          .nullish(),
      }),
    }),
  ),
});

/** Undefined when no server is set. */
export function createLlm({ LLM_BASE_URL: baseURL, LLM_MODEL: model, LLM_API_KEY: key }: LlmSettings): Llm | undefined {
  if (!baseURL) return undefined;
  let client: OpenAI | undefined;
  let limitKey = 'max_tokens';

  function quote(text: string): string {
    return truncate(wellFormed(key ? text.replaceAll(key, '…') : text).replace(/\s+/g, ' '), MAX_QUOTED);
  }

  async function send(question: Question, signal: AbortSignal): Promise<Reply> {
    if (!model) throw new UserError('unavailable', phrase('llm.noModel'));
    const { default: Client, APIError } = await import('openai');
    // The package insists on a key. It is never sent: `fetchWith` writes the headers.
    client ??= new Client({ baseURL, apiKey: 'unused', maxRetries: 0, logLevel: 'off', fetch: fetchWith(key) });
    const completion: unknown = await client.chat.completions
      .create({ model, ...question, [limitKey]: MAX_TOKENS }, { signal })
      .catch((error: unknown) => {
        if (!(error instanceof APIError)) throw new UserError('unavailable', phrase('llm.notChat'), { cause: error });
        if (error.cause instanceof UserError) throw error.cause;
        if (error.status) throw new LlmRefusal(error.status, quote(error.message.replace(/^\d+ /, '')));
        throw new UserError('unavailable', phrase('llm.unreachable'), { cause: error });
      });
    // OpenRouter reports a provider's failure inside a 200.
    const { message: failure } = sectionOf(sectionOf(completion).error);
    if (typeof failure === 'string') throw new LlmRefusal(502, quote(failure));
    return replyIn(completion);
  }

  return async (question, signal) => {
    const triedKey = limitKey;
    try {
      return await send(question, signal);
    } catch (error) {
      if (!(error instanceof LlmRefusal)) throw error;
      if (triedKey === 'max_tokens' && error.message.includes('max_completion_tokens')) {
        limitKey = 'max_completion_tokens';
      } else if (PASSING_STATUSES.includes(error.status)) {
        await sleep(RETRY_AFTER_MS, undefined, { signal }).catch(() => Promise.reject(error));
      } else {
        throw error;
      }
      return send(question, signal);
    }
  };
}

/** Sends only our own headers, whatever the package read from OPENAI_* variables, and bounds the answer. */
function fetchWith(key: string | undefined): typeof fetch {
  const headers = {
    accept: 'application/json',
    'content-type': 'application/json',
    ...(key && { authorization: `Bearer ${key}` }),
  };
  return async (url, init) => {
    const response = await fetch(url, { ...init, headers, redirect: 'error' });
    const chunks: Uint8Array[] = [];
    let size = 0;
    for await (const chunk of response.body ?? []) {
      size += chunk.length;
      if (size > MAX_REPLY_KB * 1024) throw new UserError('too_large', phrase('llm.tooLarge', { limit: MAX_REPLY_KB }));
      chunks.push(chunk);
    }
    return new Response(size > 0 ? Buffer.concat(chunks) : null, response);
  };
}

function replyIn(completion: unknown): Reply {
  const message = completionSchema.safeParse(completion).data?.choices[0]?.message;
  if (!message) throw new UserError('unavailable', phrase('llm.notChat'));
  const { content } = message;
  return {
    text: listOf(Array.isArray(content) ? content.map((part) => sectionOf(part).text) : content).join('\n'),
    calls: (message.tool_calls ?? []).map(({ id, function: { name, arguments: given } }) => ({
      id: id ?? '',
      name,
      arguments: typeof given === 'string' ? given : JSON.stringify(given ?? {}),
    })),
  };
}
