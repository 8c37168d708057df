import { once } from 'node:events';
import { createServer } from 'node:http';
import { json } from 'node:stream/consumers';
import { isDeepStrictEqual } from 'node:util';
import { faultsOf } from './protocol.js';

const MODEL = 'stand-in';

/** Steps of a script. A step may also be a promise of one, which holds the answer back. */
export const says = (content, finish_reason = 'stop') => ({ message: { content }, finish_reason });
export const answers = (data) => says(JSON.stringify(data));
export const fails = (status, message, more = {}) => ({
  status,
  body: JSON.stringify({ error: { message, ...more } }),
});
export const raw = (body, type = 'application/json') => ({ status: 200, body, type });
export const hangsUp = () => ({ hangsUp: true });

/** Each call is `[name, arguments, id]`. Arguments given as text are sent as they are. */
export function calls(...wanted) {
  const tool_calls = wanted.map(([name, input, id = `call_${crypto.randomUUID()}`]) => ({
    id,
    type: 'function',
    function: { name, arguments: typeof input === 'string' ? input : JSON.stringify(input) },
  }));
  return { message: { content: null, tool_calls }, finish_reason: 'tool_calls' };
}

const tokensIn = (value) => Math.ceil(JSON.stringify(value).length / 3.5);

/** What Ollama adds to an answer. It drops the oldest messages but the system's and the last until the rest fit. */
function ollamaFields({ messages: [system, ...rest], tools = [] }, { finish_reason }, size) {
  while (rest.length > 1 && tokensIn([system, rest, tools]) > size) rest.shift();
  const prompt_tokens = Math.min(size - 1, tokensIn([system, rest, tools]));
  const total_tokens = finish_reason === 'length' ? size : prompt_tokens + 1;
  const usage = { prompt_tokens, completion_tokens: total_tokens - prompt_tokens, total_tokens };
  return { system_fingerprint: 'fp_ollama', usage };
}

/**
 * A chat-completions server on loopback. `violations` lists the requests that were malformed or not in the script.
 * Setting `ollamaContext` makes it an Ollama with a context of that many tokens.
 */
export async function startLlm({ key = undefined } = {}) {
  const steps = [];
  /** The `reasoning_details` that came with each call's id, which OpenRouter wants back. */
  const reasonings = new Map();
  const llm = { requests: [], violations: [], hasTools: true, ollamaContext: 0 };

  async function stepFor(request) {
    if (request.url === '/api/ps' && llm.ollamaContext) {
      return raw(JSON.stringify({ models: [{ name: `${MODEL}:latest`, context_length: llm.ollamaContext }] }));
    }
    if (request.method !== 'POST' || request.url !== '/v1/chat/completions') return fails(404, 'no such route');
    const body = await json(request).catch(() => undefined);
    llm.requests.push({ ...body, headers: request.headers });
    if (key && request.headers.authorization !== `Bearer ${key}`) {
      return fails(401, `Incorrect API key: ${request.headers.authorization}`);
    }
    const faults = [...faultsOf(body), ...(request.headers['content-type'] === 'application/json' ? [] : ['not JSON'])];
    for (const { tool_calls, reasoning_details } of faults.length > 0 ? [] : body.messages) {
      if (!isDeepStrictEqual(reasonings.get(tool_calls?.[0].id), reasoning_details)) {
        faults.push('reasoning details must be preserved');
      }
    }
    llm.violations.push(...faults);
    if (faults.length > 0) return fails(400, faults.join('; '));
    if (body.model !== MODEL) return fails(404, `model "${body.model}" not found`);
    if (body.tools && !llm.hasTools) return fails(400, `${MODEL} does not support tools`);
    if (steps.length === 0) llm.violations.push('a request came after the end of the script');
    return steps.shift() ?? fails(400, 'the script has ended');
  }

  const server = createServer(async (request, response) => {
    const step = await stepFor(request);
    const { message, finish_reason, error, status = 200, body, type = 'application/json', headers, hangsUp } = step;
    if (hangsUp) return response.destroy();
    if (message?.reasoning_details) reasonings.set(message.tool_calls[0].id, message.reasoning_details);
    const choices = [{ index: 0, message: { role: 'assistant', ...message }, finish_reason, error }];
    const completion = { id: 'chatcmpl-1', object: 'chat.completion', created: 0, model: MODEL, choices };
    if (message && llm.ollamaContext)
      Object.assign(completion, ollamaFields(llm.requests.at(-1), step, llm.ollamaContext));
    response.writeHead(status, { 'content-type': type, ...headers }).end(body ?? JSON.stringify(completion));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const url = `http://127.0.0.1:${server.address().port}/v1`;

  return Object.assign(llm, {
    env: { LLM_BASE_URL: url, LLM_MODEL: MODEL, ...(key && { LLM_API_KEY: key }) },
    /** Replaces the script, and forgets the requests so far. */
    script(...next) {
      steps.splice(0, steps.length, ...next);
      llm.requests.length = 0;
    },
    close() {
      server.closeAllConnections();
      return new Promise((resolve) => server.close(resolve));
    },
  });
}

/** A step that waits until `release` is given the real one. */
export function held() {
  let release: (step: unknown) => void;
  const step = new Promise((resolve) => {
    release = resolve;
  });
  return { step, release };
}
