import type OpenAI from 'openai';
import { z } from 'zod';
import { UserError } from '../../base/common/errors.js';
import { listOf, objectOf } from '../../base/common/loose.js';
import { phrase } from '../../base/i18n/phrases.js';
import { withRetries } from '../../base/net/retry.js';
import type { Settings } from '../../base/settings/schema.js';
import { failureIn, LlmRefusal } from './llm-refusal.js';
import { type ContextUse, ollamaContext } from './ollama.js';

const MAX_TOKENS = 4096;
const MAX_REPLY_KB = 256;
const TEMPORARY_STATUSES = [408, 429, 502, 503, 504];
/** Somebody is waiting for the answer, so there is one short retry. */
const RETRY = {
  waitsMs: [1000],
  maxAskedWaitMs: 20_000,
  shouldRetry: (error: unknown): boolean => error instanceof LlmRefusal && TEMPORARY_STATUSES.includes(error.status),
};

export type LlmSettings = Pick<Settings, 'LLM_BASE_URL' | 'LLM_MODEL' | 'LLM_API_KEY'>;
export type Message = OpenAI.ChatCompletionMessageParam;
export type Question = Pick<
  OpenAI.ChatCompletionCreateParams,
  'messages' | 'tools' | 'tool_choice' | 'response_format'
>;

export interface Reply {
  text: string;
  calls: { id: string; name: string; arguments: string }[];
  /** Goes back unchanged with the calls, without which OpenRouter's Gemini models refuse the next turn. */
  reasoning: { reasoning_details?: unknown };
  /** Only from a server that cuts a long conversation short without saying so. */
  context?: ContextUse;
}

/** Rejects with a UserError, unless `signal` aborts. */
export type Llm = (question: Question, signal: AbortSignal) => Promise<Reply>;

/** Loose, because local servers leave out ids, and send arguments as objects and content in parts. */
const completionSchema = z.object({
  choices: z.array(
    z.object({
      message: z.object({
        content: z.unknown().optional(),
        reasoning_details: z.unknown().optional(),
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

  async function send(question: Question, signal: AbortSignal): Promise<Reply> {
    if (!baseURL || !model) throw new UserError('unavailable', phrase('llm.noModel'));
    const { default: Client, APIError } = await import('openai');
    // The package insists on a key. It is never sent: `fetchWith` writes the headers.
    client ??= new Client({ baseURL, apiKey: 'unused', maxRetries: 0, logLevel: 'off', fetch: fetchWith(key) });
    const completion: unknown = await client.chat.completions
      .create({ model, ...question, [limitKey]: MAX_TOKENS }, { signal })
      .catch((error: unknown) => {
        if (!(error instanceof APIError)) throw new UserError('unavailable', phrase('llm.notChat'), { cause: error });
        if (error.cause instanceof UserError) throw error.cause;
        const { status, headers } = error;
        if (!status) throw new UserError('unavailable', phrase('llm.unreachable'), { cause: error });
        const message = error.message.replace(/^\d+ /, '');
        const { metadata } = objectOf(error.error);
        throw new LlmRefusal({ status, message, metadata, retryAfter: headers?.get('retry-after') }, key);
      });
    const failure = failureIn(completion);
    if (failure) throw new LlmRefusal(failure, key);
    const context = await ollamaContext(completion, { baseURL, model, fetch: fetchWith(key) });
    return { ...replyIn(completion), context };
  }

  /** Newer OpenAI models refuse `max_tokens`, and name the key that they want. */
  async function sendWithEitherKey(question: Question, signal: AbortSignal): Promise<Reply> {
    const triedKey = limitKey;
    try {
      return await send(question, signal);
    } catch (error) {
      const wantsNewKey = error instanceof LlmRefusal && error.message.includes('max_completion_tokens');
      if (!wantsNewKey || triedKey !== 'max_tokens') throw error;
      limitKey = 'max_completion_tokens';
      return send(question, signal);
    }
  }

  return (question, signal) => withRetries(() => sendWithEitherKey(question, signal), { ...RETRY, signal });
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
  const { content, reasoning_details } = message;
  return {
    reasoning: reasoning_details ? { reasoning_details } : {},
    text: listOf(Array.isArray(content) ? content.map((part) => objectOf(part).text) : content).join('\n'),
    calls: (message.tool_calls ?? []).map(({ id, function: { name, arguments: given } }) => ({
      id: id ?? '',
      name,
      arguments: typeof given === 'string' ? given : JSON.stringify(given ?? {}),
    })),
  };
}
