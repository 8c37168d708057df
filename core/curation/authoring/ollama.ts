import { arrayOf, numberOf, objectOf, textOf } from '../../base/common/loose.js';

const ASK_MS = 2000;

/** How a request stood to the model's context, in tokens. */
export interface ContextUse {
  size: number;
  /** After Ollama dropped what did not fit. */
  prompt: number;
  /** The answer broke off because it filled the rest. */
  isFull: boolean;
}

interface Server {
  baseURL: string;
  model: string;
  fetch: typeof fetch;
}

/**
 * When a conversation outgrows the context, Ollama drops its oldest messages, the request first, and says nothing.
 * Only its own API tells the context's size. Undefined for any other server, and when that API does not answer.
 */
export async function ollamaContext(completion: unknown, server: Server): Promise<ContextUse | undefined> {
  const { system_fingerprint, usage, choices } = objectOf(completion);
  if (system_fingerprint !== 'fp_ollama') return undefined;
  const size = await contextSize(server).catch(() => undefined);
  const prompt = numberOf(objectOf(usage).prompt_tokens);
  if (!size || !prompt) return undefined;
  const brokeOff = objectOf(arrayOf(choices)[0]).finish_reason === 'length';
  const total = numberOf(objectOf(usage).total_tokens) ?? prompt;
  return { size, prompt, isFull: brokeOff && total >= size - 1 };
}

async function contextSize({ baseURL, model, fetch }: Server): Promise<number | undefined> {
  const response = await fetch(baseURL.replace(/(\/v1)?\/?$/, '/api/ps'), { signal: AbortSignal.timeout(ASK_MS) });
  const loaded = arrayOf(objectOf(await response.json()).models).map(objectOf);
  const names = [model, `${model}:latest`].map((name) => name.toLowerCase());
  return numberOf(loaded.find(({ name }) => names.includes(textOf(name).toLowerCase()))?.context_length);
}
