import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { UserError } from '../../../../core/base/common/errors.js';
import { converse } from '../../../../core/curation/authoring/conversation.js';
import { createLlm } from '../../../../core/curation/authoring/llm.js';
import { BadAnswer } from '../../../../core/curation/authoring/reply-json.js';
import { faultsOf } from '../../../rig/llm/protocol.js';
import { answers, calls, fails, hangsUp, held, raw, says, startLlm } from '../../../rig/llm/server.js';
import { sharedLlm } from './setup.js';

const llm = await sharedLlm({ key: 'secret-key' });
const GOOD = answers({ word: 'fog' });
const SCHEMA = { type: 'object', properties: { word: { type: 'string' } } };
const double = {
  name: 'double',
  description: 'Doubles a number.',
  parameters: { type: 'object' },
  run({ n }) {
    if (typeof n !== 'number') throw new UserError('invalid_request', 'n must be a number.');
    return n * 2;
  },
};

function ask(more = {}, settings = llm.env) {
  const read = ({ word }) => {
    if (typeof word !== 'string') throw new BadAnswer('"word" must be text.');
    return word;
  };
  return converse(createLlm(settings), {
    system: 'Be brief.',
    user: 'A word?',
    tools: [double],
    schema: SCHEMA,
    read,
    seconds: 60,
    ...more,
  });
}

describe('answers', () => {
  it.each([
    ['fenced', '```json\n{"word": "fog"}\n```'],
    [
      'chatty',
      'Sure {friend}! For example {"word": "x"}. Mine:\n{"word": "fog", "a": "}\\"{"}\nOr set {"other": 1} :{',
    ],
    ['thinking-prefixed', '<think>Maybe {"word": "rain"} or {"word</think>{"word": "fog"}'],
    ['thinking without an opening tag', 'Maybe {"word": </think>\n{"word": "fog"}'],
    ['commented, with a trailing comma', '{ // mine\n"word": "fog",}'],
    ['in parts', [{ type: 'text', text: '{"word": "fog"}' }]],
  ])('repairs one that is %s', async (_, content) => {
    llm.script(says(content));
    expect(await ask()).toBe('fog');
  });

  it.each([
    ['cut off', says('{"inner": {"word": "rain"}, "word": "fo', 'length'), /cut off/],
    ['all thought', says('<think>Perhaps {"word": "rain"}', 'length'), /no JSON object/],
    ['empty', says(null), /no JSON object/],
    ['malformed', says('{"word": "fog" "a": 1}'), /comma is missing/],
    ['nested without end', says(`${'{"a":'.repeat(9000)}1${'}'.repeat(9000)}`), /nest more than/],
    ['of the wrong shape', answers({ word: 3 }), /"word" must be text/],
  ])('sends back one that is %s, with the reason', async (_, step, reason) => {
    llm.script(step, GOOD);
    expect(await ask()).toBe('fog');
    expect(llm.requests[1].messages.at(-1).content).toMatch(reason);
  });

  it('asks the server to hold the model to the schema after a bad one, with no more calls', async () => {
    const asked = () => llm.requests.map((sent) => [sent.response_format?.json_schema.schema, sent.tool_choice]);
    llm.script(says('Gladly.'), GOOD);
    expect(await ask()).toBe('fog');
    expect(asked()).toEqual([
      [undefined, undefined],
      [SCHEMA, undefined],
    ]);
    expect(llm.requests[1].tools).toBeUndefined();

    llm.script(calls(['double', { n: 1 }]), says('Gladly.'), GOOD);
    expect(await ask()).toBe('fog');
    expect(asked()[2]).toEqual([SCHEMA, 'none']);
  });

  it('asks in plain words when the server cannot hold a model to a schema', async () => {
    llm.script(says('Gladly.'), fails(400, 'This response_format type is unavailable'), says('Gladly.'), GOOD);
    expect(await ask()).toBe('fog');
    expect(llm.requests.map((sent) => 'response_format' in sent)).toEqual([false, true, false, false]);
  });

  it('gives up after three bad ones', async () => {
    llm.script(answers({ word: 1 }), answers({ word: 2 }), answers({ word: 3 }));
    await expect(ask()).rejects.toThrow(/no usable answer. "word" must be text/);
  });
});

describe('tools', () => {
  it('answers every call under its id, and mends missing ids, repeated ids and broken arguments', async () => {
    const sloppy = calls(
      ['double', { n: 2 }, 'a'],
      ['double', { n: 'x' }, 'a'],
      ['double', '{"n":', null],
      ['shell', {}],
    );
    llm.script(sloppy, GOOD);
    expect(await ask()).toBe('fog');
    const results = llm.requests[1].messages.slice(3);
    expect(results[0]).toEqual({ role: 'tool', tool_call_id: 'a', content: '4' });
    expect(results.map(({ content }) => content).join()).toMatch(/must be a number.*one JSON object.*no such tool/);
  });

  it('hands reasoning details back with the calls that they came with', async () => {
    const step = calls(['double', { n: 1 }]);
    const reasoning_details = [{ type: 'reasoning.encrypted', data: 'c2lnbmVk', id: step.message.tool_calls[0].id }];
    llm.script({ ...step, message: { ...step.message, reasoning_details } }, calls(['double', { n: 2 }]), GOOD);
    expect(await ask()).toBe('fog');
    expect(llm.requests[2].messages[2]).toMatchObject({ reasoning_details });
  });

  it('stops a model that never stops calling after ten turns', async () => {
    llm.script(...Array.from({ length: 20 }, () => calls(['double', { n: 1 }])));
    await expect(ask()).rejects.toThrow(/only called tools/);
    expect(llm.requests.map(({ tool_choice }) => tool_choice)).toEqual([...Array(8).fill(undefined), 'none', 'none']);
  });

  it('goes on without them when the model has none', async () => {
    llm.hasTools = false;
    llm.script(GOOD);
    expect(await ask()).toBe('fog');
    expect(llm.requests.map(({ tools }) => tools?.length)).toEqual([1, undefined]);
  });

  it('is held to the protocol by the stand-in', () => {
    const asked = { role: 'assistant', ...calls(['double', {}, 'a']).message };
    const result = (id) => ({ role: 'tool', tool_call_id: id, content: '1' });
    expect(faultsOf({ messages: [asked, result('a')] })).toEqual([]);
    for (const messages of [[asked], [asked, result('b')], [asked, result('a'), asked, result('a')]]) {
      expect(faultsOf({ messages })).not.toEqual([]);
    }
  });
});

describe('the server', () => {
  it.each([
    [[hangsUp()], /did not answer/],
    [[raw('<html>Welcome</html>', 'text/html')], /no chat completion/],
    [[raw('{"choices": [')], /no chat completion/],
    [[raw('{"choices": []}')], /no chat completion/],
    [[says('x'.repeat(300_000))], /larger than 256 KB/],
    [[fails(429, 'slow down'), raw('{"error": {"message": "provider down"}}')], /provider down/],
    [[raw('{"error": "Unexpected endpoint or method."}')], /ends in \/v1/],
    [[raw('{"error": {"code": 402, "message": "no credits"}}')], /402: no credits/],
    [[fails(402, 'Provider returned error', { metadata: { raw: 'secret-key is spent' } })], /error: … is spent/],
    [[fails(403, 'flagged', { metadata: { reasons: ['other'] } })], /flagged.*LLM_MODEL/],
    [[{ ...fails(429, 'daily limit'), headers: { 'retry-after': '3600' } }], /daily limit/],
    [
      [fails(408, 'timed out'), { ...GOOD, finish_reason: 'error', error: { code: 502, message: 'lost' } }],
      /502: lost/,
    ],
  ])('is named as the cause of failure %#', async (steps, sentence) => {
    llm.script(...steps);
    await expect(ask()).rejects.toThrow(sentence);
  });

  it('is asked again after a passing error, and in the words that it wants', async () => {
    llm.script(fails(503, 'loading'), calls(['double', { n: 1 }]), fails(400, "Use 'max_completion_tokens'."), GOOD);
    expect(await ask()).toBe('fog');
    expect(llm.requests.at(-1)).toMatchObject({ max_completion_tokens: 4096 });
  });

  it('is left alone for as long as it asks', async () => {
    llm.script({ ...fails(429, 'slow down'), headers: { 'retry-after': '2' } }, GOOD);
    const start = Date.now();
    expect(await ask()).toBe('fog');
    expect(Date.now() - start).toBeGreaterThan(1900);
  });

  it('points at the setting that is wrong, and never repeats the key', async () => {
    const error = await ask({}, { ...llm.env, LLM_API_KEY: 'wrong-key' }).catch((error) => error);
    expect(error.message).toMatch(/LLM_API_KEY/);
    expect(error.message).not.toContain('wrong-key');
    await expect(ask({}, { ...llm.env, LLM_MODEL: 'other' })).rejects.toThrow(/not found.*LLM_MODEL/);
    await expect(ask({}, { ...llm.env, LLM_MODEL: undefined })).rejects.toThrow(/LLM_MODEL is not set/);
  });

  it('is given up on when it is slow', async () => {
    llm.script(held().step);
    await expect(ask({ seconds: 1 })).rejects.toThrow(/did not finish within/);
  });

  it('is never chosen, or sent anything, by OPENAI_* variables', async () => {
    const [own, other] = await Promise.all([startLlm(), startLlm()]);
    onTestFinished(() => Promise.all([own.close(), other.close(), vi.unstubAllEnvs()]));
    vi.stubEnv('OPENAI_BASE_URL', other.env.LLM_BASE_URL);
    vi.stubEnv('OPENAI_CUSTOM_HEADERS', 'x-extra: leaked');
    for (const name of ['API_KEY', 'ADMIN_KEY', 'ORG_ID', 'PROJECT_ID']) vi.stubEnv(`OPENAI_${name}`, 'leaked');
    own.script(GOOD);
    expect(createLlm({ LLM_MODEL: 'stand-in' })).toBeUndefined();
    expect(await ask({}, own.env)).toBe('fog');
    expect(JSON.stringify(own.requests[0].headers)).not.toMatch(/leaked|authorization/);
    expect(other.requests).toEqual([]);
  });
});

describe("Ollama's context", () => {
  const lookUp = { ...double, name: 'look_up', run: () => 'fog, '.repeat(1100) };
  const threeLookUps = [...[1, 2, 3].map(() => calls(['look_up', {}])), GOOD];

  function useOllama(tokens) {
    llm.ollamaContext = tokens;
    onTestFinished(() => {
      llm.ollamaContext = 0;
    });
  }

  it('is named when the results of tools push the request out of it, however good the answer looks', async () => {
    useOllama(4096);
    llm.script(...threeLookUps);
    await expect(ask({ tools: [lookUp] })).rejects.toThrow(/4096 tokens, is too small.*OLLAMA_CONTEXT_LENGTH/);
  });

  it('is not blamed when the same conversation fits', async () => {
    useOllama(8192);
    llm.script(...threeLookUps);
    expect(await ask({ tools: [lookUp] })).toBe('fog');
  });

  it.each([
    ['the first request is too long', GOOD, { system: 'Be brief. '.repeat(2000) }],
    ['the answer fills it', says('{"word": "fo', 'length'), {}],
  ])('is named when %s', async (_, step, more) => {
    useOllama(4096);
    llm.script(step);
    await expect(ask(more)).rejects.toThrow(/is too small/);
  });

  it('is named when the server itself refuses for it', async () => {
    const refusal = fails(400, 'the prompt is longer than the context length currently available to the model');
    llm.script(calls(['double', { n: 1 }]), refusal);
    await expect(ask()).rejects.toThrow(/too long for the context/);
  });
});
