import { arrayOf, isObject, numberOf, objectOf, textOf } from '../../base/common/loose.js';
import { truncate, wellFormed } from '../../base/common/text.js';
import { phrase } from '../../base/i18n/phrases.js';
import { HttpError } from '../../base/net/retry.js';

const MAX_QUOTED = 300;
/** As Ollama, llama.cpp, LM Studio and OpenAI word it. */
const ABOUT_CONTEXT = /context[ _](length|size|window)|available context/i;

interface Failure {
  status: number;
  message: string;
  /** OpenRouter's, where `raw` is the provider's own error. */
  metadata?: unknown;
  retryAfter?: string | null;
}

/** The server answered, with an error. */
export class LlmRefusal extends HttpError {
  declare readonly status: number;

  constructor({ status, message, metadata, retryAfter }: Failure, key: string | undefined) {
    const { raw } = objectOf(metadata);
    const text = raw ? `${message}: ${typeof raw === 'string' ? raw : JSON.stringify(raw)}` : message;
    const reason = truncate(wellFormed(key ? text.replaceAll(key, '…') : text).replace(/\s+/g, ' '), MAX_QUOTED);
    // A 403 with metadata comes from moderation or from a provider, which another key does not cure.
    const isAboutKey = status === 401 || (status === 403 && !metadata);
    const refusal = status === 400 && ABOUT_CONTEXT.test(text) ? 'llm.tooLong' : 'llm.refused';
    super(phrase(isAboutKey ? 'llm.badKey' : refusal, { status, reason }), { status, retryAfter });
  }
}

/** OpenRouter reports a provider's failure inside a 200, in place of the choices or beside a partial answer. */
export function failureIn(completion: unknown): Failure | undefined {
  const { error, choices } = objectOf(completion);
  const choice = objectOf(arrayOf(choices)[0]);
  const failure = [error, choice.error].find(isObject);
  if (!failure && choice.finish_reason !== 'error') return undefined;
  const { code, message, metadata } = failure ?? {};
  return { status: numberOf(code) ?? 502, message: textOf(message) || 'the answer broke off', metadata };
}
