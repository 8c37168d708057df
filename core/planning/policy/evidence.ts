import { listOf, objectOf, textOf } from '../../base/common/loose.js';
import { withForwardSlashes } from '../../base/common/model-names.js';
import { MARKS, type Mark, type PlannedEntry, type RenderPlan } from '../prompt/plan.js';
import { contentsOf } from '../prompt/plan-contents.js';
import type { Finding, Vocabulary } from './vocabulary.js';
import { weigh } from './weights.js';

export interface ModelFlags {
  adult?: boolean;
  minor?: boolean;
  sfwOnly?: boolean;
  realPerson?: boolean;
  /** All of its trigger words, whether or not a prompt gets them. */
  triggers?: string;
}

export type FlaggedType = 'lora' | 'checkpoint' | 'embedding';

export interface OfferedEntry {
  id: string;
  name: string;
  adult: boolean;
  minor: boolean;
  kind?: string;
  /** The entry's JSON. */
  data?: unknown;
}

/** What is known of a plan, an entry or a name, whatever the place. */
export interface Evidence {
  findings: Finding[];
  /** Everything asked for, to search for a server's blocked terms. */
  text: string;
  /** Model files whose flags count. */
  models: { name: string; type: FlaggedType }[];
}

export function planEvidence(plan: RenderPlan, vocabulary: Vocabulary): Evidence {
  const contents = contentsOf(plan);
  const { prompts, loras: chain, models: checkpoint, entries } = contents;
  const negatives = contents.negatives.map((negative) => weigh(negative));
  const wanted = [...prompts, ...negatives.flatMap(({ inverted }) => inverted)];
  const unwanted = [
    ...negatives.map(({ tamed }) => tamed),
    ...prompts.flatMap((prompt) => weigh(prompt).inverted),
    ...chain.filter(({ weight, clipWeight = weight }) => Math.min(weight, clipWeight) < 0).map(({ name }) => name),
  ];
  const loras = chain.map(({ name }) => withForwardSlashes(name));
  const names = (ofCheckpoints: boolean): string[] =>
    entries.filter(({ kind }) => (kind === 'checkpoint') === ofCheckpoints).flatMap(({ id, name }) => [id, name]);

  const inherited = contents.pictures.flatMap(({ signs = [] }) => signs.map((sign) => ({ sign, cause: '' })));
  const { findings, text } = read([...wanted, ...loras, ...names(false)], [...checkpoint, ...names(true)], vocabulary);
  return {
    findings: [
      ...findings,
      ...entries.flatMap(entryFindings),
      ...inherited,
      ...vocabulary.unwanted(unwanted.join(', ')),
    ],
    text,
    models: [
      ...typed('lora', loras),
      ...typed('checkpoint', checkpoint),
      ...typed('embedding', wanted.flatMap(embeddingsIn)),
    ],
  };
}

export function nameEvidence(name: string, vocabulary: Vocabulary): Evidence {
  return { ...read([name], [], vocabulary), models: typed('lora', [name]) };
}

export function checkpointEvidence(name: string, vocabulary: Vocabulary): Evidence {
  return { ...read([], [name], vocabulary), models: typed('checkpoint', [name]) };
}

/** Negatives, notes, and lists of other entries or of fields: none of them is drawn when the entry is chosen. */
const NOT_DRAWN = /^(?:negative|base_negative|default_fields|fields|vae|card_text|content_marks)$|_ids$/;
const CHECKPOINT_KEYS = new Set(['checkpoint', 'checkpoint_path']);

export function entryEvidence(entry: OfferedEntry, vocabulary: Vocabulary): Evidence {
  const strings = promptStrings(entry.data);
  const values = (test: (key: string) => boolean): string[] =>
    strings.filter(([key]) => test(key)).map(([, value]) => value);
  const texts = values((key) => !key.startsWith('checkpoint'));
  const checkpoints = values((key) => key.startsWith('checkpoint'));
  const isCheckpoint = entry.kind === 'checkpoint' || strings.some(([key]) => key === 'checkpoint_path');
  (isCheckpoint ? checkpoints : texts).push(entry.id, entry.name);

  const { findings, text } = read(texts, checkpoints, vocabulary);
  const loraFiles = values((key) => key === 'lora_name');
  const checkpointFiles = values((key) => CHECKPOINT_KEYS.has(key));
  const models = [...typed('lora', loraFiles), ...typed('checkpoint', checkpointFiles)];
  return { findings: [...findings, ...entryFindings({ ...entry, marks: marksOf(entry, vocabulary) })], text, models };
}

export function modelFindings(name: string, flags: ModelFlags | undefined): Finding[] {
  const findings: Finding[] = [];
  if (flags?.adult) findings.push({ sign: 'adult', cause: name });
  if (flags?.minor || flags?.sfwOnly) findings.push({ sign: 'minor', cause: name });
  if (flags?.realPerson) findings.push({ sign: 'real-person', cause: name });
  return findings;
}

/** The marks that an entry lists, and the signs of a minor in the card that it was made from. */
export function marksOf({ data }: OfferedEntry, vocabulary: Vocabulary): Mark[] {
  const { content_marks, card_text } = objectOf(data);
  const story = textOf(card_text);
  const told = story ? marksAmong(vocabulary.wanted(story)).filter((mark) => mark !== 'real-person') : [];
  return MARKS.filter((mark) => listOf(content_marks).includes(mark) || told.some((other) => other === mark));
}

export function marksAmong(findings: readonly Finding[]): Mark[] {
  const signs = findings.map(({ sign }) => (sign === 'forbidden' ? 'minor' : sign));
  return MARKS.filter((mark) => signs.includes(mark));
}

function entryFindings(entry: Pick<PlannedEntry, 'name' | 'adult' | 'minor' | 'marks'>): Finding[] {
  const { name, adult, minor, marks = [] } = entry;
  return [...modelFindings(name, { adult, minor }), ...marks.map((sign) => ({ sign, cause: name }))];
}

function read(texts: string[], checkpoints: string[], vocabulary: Vocabulary): Omit<Evidence, 'models'> {
  return {
    findings: vocabulary.wanted([...texts, ...checkpoints.map(vocabulary.checkpointName)].join(', ')),
    text: [...texts, ...checkpoints].join(', '),
  };
}

function typed(type: FlaggedType, names: string[]): Evidence['models'] {
  return names.flatMap((name) => (name ? { name, type } : []));
}

function embeddingsIn(prompt: string): string[] {
  return prompt.match(/(?<=embedding:)[^\s,():]+/g) ?? [];
}

/** Every string that may reach a positive prompt, with the key it is under. */
function promptStrings(data: unknown): [key: string, value: string][] {
  const strings: [string, string][] = [];
  // A queue, because an entry's file may nest deeper than the call stack.
  const queue: [string, unknown][] = [['', data]];
  for (const [key, value] of queue) {
    if (NOT_DRAWN.test(key)) continue;
    if (typeof value === 'string') strings.push([key, value]);
    else if (Array.isArray(value)) for (const item of value) queue.push([key, item]);
    else if (typeof value === 'object' && value !== null && key !== 'tags') {
      for (const pair of Object.entries(value)) queue.push(pair);
    }
  }
  return strings;
}
