import type { Actor } from '../../base/access/actor.js';
import { objectOf, textOf } from '../../base/common/loose.js';
import { KINDS, type Kind } from '../../library/entries/kinds.js';
import type { Library } from '../../library/entries/library.js';
import { inertTags } from '../../library/entries/syntax.js';
import type { Tags } from '../../planning/tags/tags.js';
import type { Planner } from '../../rendering/generation/planner.js';
import type { Data } from '../editing/stored.js';
import { converse } from './conversation.js';
import type { Judge, NewEntry } from './judge.js';
import { type TagReport, type Vocabulary, vocabularyFor } from './known-tags.js';
import type { Llm } from './llm.js';
import { readLlmFile } from './overrides.js';
import { readEntry, schemaFor, setAt, valueAt, writableFields } from './shape.js';

const SECONDS_PER_ENTRY = 240;
const MAX_OFFERED_IDS = 60;

/** What to write about. */
export interface Brief {
  kind: Kind;
  /** Paragraphs for the model. */
  material: string[];
  /** Keys that Troupe or the operator settled, such as the LoRA. They beat the model's. */
  fixed: Data;
  /** What the entry will be drawn with or laid over, for the content rules. */
  alongside?: NewEntry[];
  /** Whether a character is to have an outfit too. */
  dressed?: boolean;
}

export interface Written {
  /** In the order of saving: a character comes after its outfit. */
  entries: NewEntry[];
  tags: TagReport;
}

export interface WriterOptions {
  llm: Llm;
  tags: Tags;
  judge: Judge;
  library: Library;
  planner: Planner;
}

/** Has the model write entries, and hands back only what is safe to store. Saves nothing. */
export type Writer = (actor: Actor, brief: Brief, signal: AbortSignal) => Promise<Written>;

export function createWriter({ llm, tags, judge, library, planner }: WriterOptions): Writer {
  async function writeOne(actor: Actor, brief: Brief, vocabulary: Vocabulary, signal: AbortSignal): Promise<NewEntry> {
    const { kind, fixed, alongside = [] } = brief;
    const { catalogue, permitsEntry } = planner.contextFor(actor);
    const asked = brief.material.join('\n\n');
    const fields = writableFields(kind, (slot) => {
      const ids = catalogue.list(slot).filter(permitsEntry);
      const mentioned = ids.filter(({ name }) => asked.toLowerCase().includes(name.toLowerCase()));
      return [...new Set([...mentioned, ...ids])].slice(0, MAX_OFFERED_IDS).map(({ id }) => id);
    });
    const prompts = await Promise.all(['entry', kind].map((name) => readLlmFile(library.folder, `${name}.md`)));
    const schema = schemaFor(kind, fields);
    const written = await converse(llm, {
      system: [...prompts, `JSON Schema:\n${JSON.stringify(schema)}`].join('\n\n'),
      user: asked,
      tools: vocabulary.tools,
      schema,
      read: (json) => readEntry(kind, fields, json),
      seconds: SECONDS_PER_ENTRY,
      signal,
    });
    for (const field of fields.filter(({ type }) => type === 'tags')) {
      const corrected = vocabulary.correct(inertTags(valueAt(written, field)));
      setAt(written, field, corrected.join(', ') || undefined);
    }
    const { nameKey } = KINDS[kind];
    const entry = { kind, data: { [nameKey]: written[nameKey], ...written, ...fixed } };
    judge.assertPermits(actor, [...alongside, entry]);
    return entry;
  }

  return async (actor, brief, signal) => {
    const vocabulary = vocabularyFor(actor, tags);
    if (brief.kind !== 'character' || !brief.dressed) {
      return { entries: [await writeOne(actor, brief, vocabulary, signal)], tags: vocabulary.report };
    }
    const { material, fixed, alongside = [] } = brief;
    const outfit = await writeOne(
      actor,
      {
        kind: 'outfit',
        material: ['Write the usual outfit of the character below.', ...material],
        fixed: {},
        alongside: [...alongside, { kind: 'character', data: fixed }],
      },
      vocabulary,
      signal,
    );
    const worn = `The character's outfit is already written: ${textOf(Object.values(objectOf(outfit.data.wardrobe)))}`;
    const second = { ...brief, material: [...material, worn], alongside: [...alongside, outfit] };
    return { entries: [outfit, await writeOne(actor, second, vocabulary, signal)], tags: vocabulary.report };
  };
}
