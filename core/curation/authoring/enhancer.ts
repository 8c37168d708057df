import type { Actor } from '../../base/access/actor.js';
import { messageOf, UserError } from '../../base/common/errors.js';
import type { Log } from '../../base/common/log.js';
import type { PhraseKey } from '../../base/i18n/phrases.js';
import type { Library } from '../../library/entries/library.js';
import { inertTags, inertText, separateSyntax } from '../../library/entries/syntax.js';
import type { Admission } from '../../planning/guilds/admission.js';
import { isForeign } from '../../planning/prompt/foreign-words.js';
import { splitFlags } from '../../planning/prompt/midjourney.js';
import type { RenderPlan } from '../../planning/prompt/plan.js';
import type { Selection } from '../../planning/prompt/selection.js';
import type { Tags } from '../../planning/tags/tags.js';
import { type Order, planWithWords } from '../../rendering/generation/generation.js';
import type { Planner } from '../../rendering/generation/planner.js';
import type { RenderQueue } from '../../rendering/queue/render-queue.js';
import { converse } from './conversation.js';
import { vocabularyFor } from './known-tags.js';
import type { Llm } from './llm.js';
import { readLlmFile } from './overrides.js';
import { BadAnswer } from './reply-json.js';

const SECONDS = 30;
const MAX_AT_ONCE = 3;
const MAX_WORDS_LENGTH = 1500;
const MAX_TAGS = 60;
const MAX_TAG_LENGTH = 80;
const ANSWER_SCHEMA = {
  type: 'object',
  required: ['tags'],
  properties: { tags: { type: 'array', items: { type: 'string' }, minItems: 1, maxItems: MAX_TAGS } },
};

const PROSE_SCHEMA = { type: 'object', required: ['text'], properties: { text: { type: 'string', minLength: 1 } } };

export interface EnhancerOptions {
  llm: Llm | undefined;
  tags: Tags;
  library: Library;
  planner: Planner;
  admission: Admission;
  queue: RenderQueue;
  log: Log;
}

export interface Enhanced {
  selection: Selection;
  /** What the member should be told: why their own words were used, or that the tags went unchecked. */
  note?: PhraseKey;
}

type Rewritten = Pick<Enhanced, 'note'> & { prompt: string };

/**
 * `enhance` turns an order's prompt into tags or sentences, whichever its model reads. `translate` only puts it into
 * English, and only for a model that needs that. Both reject for what would refuse the order as the member meant it.
 */
export type Enhance = (actor: Actor, order: Order, how: 'enhance' | 'translate') => Promise<Enhanced>;

export function createEnhancer(options: EnhancerOptions): Enhance {
  const { llm, library, planner, admission, queue, log } = options;
  const waiting = new Set<string>();

  /** So that nothing which would be refused reaches the LLM's server, or costs the operator a request. */
  async function assertAcceptable(actor: Actor, order: Order): Promise<RenderPlan[]> {
    await admission.assertWelcome(actor);
    const plan = async (): Promise<RenderPlan[]> => planWithWords(planner, actor, order).plans;
    const plans = await plan().catch((error: unknown) => {
      if (error instanceof UserError && error.code === 'unknown_model') return queue.fleet.refresh().then(plan);
      throw error;
    });
    const planned = plans.length;
    const count = order.selection.count ?? Math.min(planned, order.maxCount ?? planned, admission.largestCount(actor));
    const unfinished = queue.standings().map(({ job }) => job);
    await admission.assertAffordable(actor, { count, background: false, unfinished });
    return plans;
  }

  async function asTags(asked: Llm, actor: Actor, words: string, pieces: string[]): Promise<Rewritten> {
    const { tools, correct, report } = vocabularyFor(actor, options.tags);
    const given = await converse(asked, {
      system: await readLlmFile(library.folder, 'enhance.md'),
      user: words,
      tools,
      schema: ANSWER_SCHEMA,
      read: readTags,
      seconds: SECONDS,
    });
    const tags = correct(given).filter((tag) => !report.unknown.includes(tag));
    if (tags.length === 0) throw new Error('None of its tags is a known one.');
    return { prompt: [...tags, ...pieces].join(', '), note: report.checked ? undefined : 'enhance.unchecked' };
  }

  async function asProse(
    asked: Llm,
    file: 'enhance-prose.md' | 'translate.md',
    words: string,
    pieces: string[],
  ): Promise<Rewritten> {
    const text = await converse(asked, {
      system: await readLlmFile(library.folder, file),
      user: words,
      tools: [],
      schema: PROSE_SCHEMA,
      read: readProse,
      seconds: SECONDS,
    });
    return { prompt: [text, ...pieces].join(' ') };
  }

  async function refuse(actor: Actor, error: unknown): Promise<never> {
    await admission.noteRefusal(actor, error);
    throw error;
  }

  const reword: Enhance = async (actor, order, how) => {
    const { selection } = order;
    const { words, pieces } = withFlagsApart(selection.prompt ?? '');
    if (!llm) return { selection, note: 'enhance.off' };
    if (!/\p{L}/u.test(words)) return { selection, note: 'enhance.noWords' };
    if (words.length > MAX_WORDS_LENGTH) return { selection, note: 'enhance.tooLong' };
    const plans = await assertAcceptable(actor, order).catch((error: unknown) => refuse(actor, error));
    if (how === 'translate' && !plans.some(needsEnglish)) return { selection };
    if (waiting.has(actor.id) || waiting.size >= MAX_AT_ONCE) return { selection, note: 'enhance.busy' };

    const failed = (error: unknown): Enhanced => {
      log.warn(`A prompt was not reworded: ${messageOf(error)}`);
      return { selection, note: 'enhance.failed' };
    };
    const planWith = (prompt: string): unknown =>
      planWithWords(planner, actor, { ...order, selection: { ...selection, prompt } });
    let rewritten: Rewritten;
    waiting.add(actor.id);
    try {
      if (how === 'translate') rewritten = await asProse(llm, 'translate.md', words, pieces);
      else if (plans.every(({ prose }) => prose)) rewritten = await asProse(llm, 'enhance-prose.md', words, pieces);
      else rewritten = await asTags(llm, actor, words, pieces);
    } catch (error) {
      return failed(error);
    } finally {
      waiting.delete(actor.id);
    }

    const { prompt, note } = rewritten;
    const isTranslation = isForeign(words);
    try {
      planWith(prompt);
      // Together, since the lists may know one sign only in the member's language and another only in English.
      if (isTranslation) planWith(`${words}, ${prompt}`);
      return { selection: { ...selection, prompt }, note };
    } catch (error) {
      // A refusal of the LLM's own words is not held against the member, but a translation shows what they meant.
      const isMeant = isTranslation && error instanceof UserError && error.code === 'content_refused';
      return isMeant ? refuse(actor, error) : failed(error);
    }
  };

  return async (actor, order, how) => {
    const isNeedless = how === 'translate' && (!llm || !isForeign(order.selection.prompt ?? ''));
    return isNeedless ? { selection: order.selection } : reword(actor, order, how);
  };
}

function needsEnglish({ warnings }: RenderPlan): boolean {
  return warnings.some((warning) => typeof warning !== 'string' && warning.key === 'plan.onlyEnglish');
}

function readTags(json: Record<string, unknown>): string[] {
  const tags = inertTags(json.tags).filter((tag) => tag.length <= MAX_TAG_LENGTH);
  if (tags.length === 0) throw new BadAnswer('"tags" must be a list of Danbooru tags.');
  return tags.slice(0, MAX_TAGS);
}

function readProse({ text }: Record<string, unknown>): string {
  const prose = inertText(text);
  if (prose && prose.length <= MAX_WORDS_LENGTH) return prose;
  throw new BadAnswer(`"text" must be plain sentences, at most ${MAX_WORDS_LENGTH} characters in all.`);
}

function withFlagsApart(prompt: string): ReturnType<typeof separateSyntax> {
  const { words, flags } = splitFlags(prompt);
  const apart = separateSyntax(words);
  return flags ? { ...apart, pieces: [...apart.pieces, flags] } : apart;
}
