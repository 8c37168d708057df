import { randomBytes } from 'node:crypto';
import sharp from 'sharp';
import { UserError } from '../../base/common/errors.js';
import { isObject } from '../../base/common/loose.js';
import { truncate } from '../../base/common/text.js';
import { phrase } from '../../base/i18n/phrases.js';
import type { Llm, Message, Question, Reply } from './llm.js';
import { LlmRefusal } from './llm-refusal.js';
import { BadAnswer, objectsIn, withoutThoughts } from './reply-json.js';

const MAX_TURNS = 10;
/** The last turns are kept for the answer and one correction. */
const TURNS_WITH_TOOLS = MAX_TURNS - 2;
const MAX_BAD_ANSWERS = 3;
const MAX_CALLS_PER_TURN = 12;
const MAX_ECHOED = 6000;
const MAX_QUOTED = 400;
/** More than English or JSON averages, so that an estimate of tokens errs low. */
const CHARACTERS_PER_TOKEN = 4.5;
/** Servers differ in how they say that they lack tools or response formats. */
const UNSUPPORTED_STATUSES = [400, 404, 422, 500, 501];

export interface Tool {
  name: string;
  description: string;
  /** JSON Schema. */
  parameters: Record<string, unknown>;
  /** A UserError is handed to the model. */
  run(input: unknown): unknown;
}

export interface Conversation<Answer> {
  system: string;
  user: string;
  /** A WebP that goes with it, for a model that can see. */
  picture?: Buffer | undefined;
  tools: readonly Tool[];
  /** The answer's JSON Schema. A server that can hold a model to it is asked to, after a bad answer. */
  schema: Record<string, unknown>;
  /** Throws `BadAnswer` to have the model try again. */
  read(json: Record<string, unknown>): Answer;
  seconds: number;
  signal?: AbortSignal;
}

/** Asks until the model gives JSON that `read` accepts. Rejects with a UserError, or with the reason of `signal`. */
export async function converse<Answer>(llm: Llm, conversation: Conversation<Answer>): Promise<Answer> {
  const { seconds, signal } = conversation;
  const deadline = AbortSignal.timeout(seconds * 1000);
  try {
    return await takeTurns(llm, conversation, signal ? AbortSignal.any([signal, deadline]) : deadline);
  } catch (error) {
    signal?.throwIfAborted();
    throw deadline.aborted ? new UserError('unavailable', phrase('llm.tooSlow', { seconds })) : error;
  }
}

async function takeTurns<Answer>(llm: Llm, conversation: Conversation<Answer>, signal: AbortSignal): Promise<Answer> {
  const messages: Message[] = [{ role: 'system', content: conversation.system }, await firstMessage(conversation)];
  const usedIds = new Set<string>();
  const assertFitted = createContextCheck();
  let tools = conversation.tools;
  let hasFormats = true;
  let problem = 'It only called tools.';

  for (let turn = 1, badAnswers = 0; turn <= MAX_TURNS && badAnswers < MAX_BAD_ANSWERS; turn++) {
    // Not from the start, because a model that is held to a schema can neither call tools nor, on some servers, think.
    const isHeld = hasFormats && badAnswers > 0;
    const mayCall = turn <= TURNS_WITH_TOOLS && !isHeld;
    // Some servers refuse a history of calls that comes without its tools.
    const offer = tools.length > 0 && (mayCall || usedIds.size > 0) && offerOf(tools, mayCall);
    let reply: Reply;
    try {
      reply = await llm({ messages, ...offer, ...(isHeld && formatOf(conversation.schema)) }, signal);
    } catch (error) {
      if (!(error instanceof LlmRefusal && UNSUPPORTED_STATUSES.includes(error.status))) throw error;
      if (isHeld) hasFormats = false;
      else if (offer && turn === 1) tools = [];
      else throw error;
      continue;
    }
    assertFitted(messages, reply);
    const text = withoutThoughts(reply.text);
    if (offer && mayCall && reply.calls.length > 0) {
      messages.push(...(await runCalls(reply, tools, usedIds)));
      continue;
    }
    try {
      return firstReadable(objectsIn(text), conversation.read);
    } catch (error) {
      if (!(error instanceof BadAnswer)) throw error;
      badAnswers++;
      if (reply.calls.length === 0) problem = truncate(error.message, MAX_QUOTED);
      messages.push(
        { role: 'assistant', content: truncate(text, MAX_ECHOED) || '(no answer)' },
        { role: 'user', content: `${error.message}\nAnswer now with the whole JSON object and nothing else.` },
      );
    }
  }
  throw new UserError('unavailable', phrase('llm.noAnswer', { problem }));
}

async function firstMessage({ user, picture }: Conversation<unknown>): Promise<Message> {
  if (!picture) return { role: 'user', content: user };
  // llama.cpp and Ollama read no WebP.
  const url = `data:image/jpeg;base64,${(await sharp(picture).jpeg().toBuffer()).toString('base64')}`;
  return {
    role: 'user',
    content: [
      { type: 'text', text: user },
      { type: 'image_url', image_url: { url } },
    ],
  };
}

/** Throws when the messages cannot all have fitted in the context, since the model then answered without the request. */
function createContextCheck(): (messages: readonly Message[], reply: Reply) => void {
  let before = { messages: 0, tokens: 0 };
  return (messages, { context }) => {
    if (!context) return;
    const added =
      JSON.stringify(messages.slice(before.messages), (key, value) => (key === 'image_url' ? '' : value)).length /
      CHARACTERS_PER_TOKEN;
    if (context.isFull || before.tokens + added > context.size) {
      throw new UserError('unavailable', phrase('llm.contextFull', { tokens: context.size }));
    }
    before = { messages: messages.length, tokens: context.prompt };
  };
}

function offerOf(tools: readonly Tool[], mayCall: boolean): Partial<Question> {
  return {
    tools: tools.map(({ run: _, ...described }) => ({ type: 'function', function: described })),
    ...(!mayCall && { tool_choice: 'none' }),
  };
}

function formatOf(schema: Record<string, unknown>): Partial<Question> {
  return { response_format: { type: 'json_schema', json_schema: { name: 'answer', schema } } };
}

function firstReadable<Answer>(objects: Record<string, unknown>[], read: Conversation<Answer>['read']): Answer {
  let firstError: unknown;
  for (const object of objects) {
    try {
      return read(object);
    } catch (error) {
      if (!(error instanceof BadAnswer)) throw error;
      firstError ??= error;
    }
  }
  throw firstError;
}

/** Servers check the history that they are sent, so each call gets an id of its own and arguments that parse. */
async function runCalls({ calls, reasoning }: Reply, tools: readonly Tool[], usedIds: Set<string>): Promise<Message[]> {
  const made = calls.slice(0, MAX_CALLS_PER_TURN).map(({ id: given, name, arguments: text }) => {
    // Mistral's templates want exactly nine letters and digits.
    const id = given && !usedIds.has(given) ? given : randomBytes(5).toString('hex').slice(1);
    usedIds.add(id);
    return { id, name, input: argumentsIn(text) };
  });
  const tool_calls = made.map(({ id, name, input }) => ({
    id,
    type: 'function' as const,
    function: { name, arguments: JSON.stringify(input ?? {}) },
  }));
  const messages: Message[] = [{ role: 'assistant', content: null, tool_calls, ...reasoning }];
  for (const { id, name, input } of made) {
    const content = truncate(JSON.stringify(await resultOf(name, input, tools)), MAX_ECHOED);
    messages.push({ role: 'tool', tool_call_id: id, content });
  }
  return messages;
}

function argumentsIn(text: string): unknown {
  try {
    const input: unknown = text.length <= MAX_ECHOED && JSON.parse(text);
    return isObject(input) ? input : undefined;
  } catch {
    return undefined;
  }
}

async function resultOf(name: string, input: unknown, tools: readonly Tool[]): Promise<unknown> {
  const tool = tools.find((tool) => tool.name === name);
  if (!tool) return { error: `There is no such tool. Use ${tools.map((tool) => tool.name).join(', ')}.` };
  if (!input) return { error: `The arguments must be one JSON object of at most ${MAX_ECHOED} characters.` };
  try {
    return await tool.run(input);
  } catch (error) {
    if (error instanceof UserError) return { error: error.message };
    throw error;
  }
}
