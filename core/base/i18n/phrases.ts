import { ENGLISH } from './english/index.js';
import { choiceIn, listIn, numberIn, pluralOf, withPlurals } from './grammar.js';

export { ENGLISH };

export type PhraseKey = keyof typeof ENGLISH;

/** Something to tell a person, not yet worded in any language. Plain JSON, so it can be stored and sent. */
export interface Phrase {
  key: PhraseKey;
  values?: PhraseValues;
}

/** Text that is not in the catalogue, such as what only an operator reads, is shown as it is. */
export type Sentence = Phrase | string;

/** `oneOf` is a choice of names, `allOf` a list, and `eachOf` a run of clauses. An undefined value leaves nothing in its place. */
type Value =
  | Sentence
  | number
  | { oneOf: readonly string[] }
  | { allOf: readonly Sentence[] }
  | { eachOf: readonly Sentence[] }
  | undefined;
export type PhraseValues = Record<string, Value>;

/** In English, each form of a plural starts with `#`. */
type NameOf<Inside> = Inside extends `${infer Name}, plural${string}` ? Name : Exclude<Inside, `#${string}`>;
type NamesIn<Template> = Template extends `${string}{${infer Inside}}${infer Rest}`
  ? NameOf<Inside> | NamesIn<Rest>
  : never;
type ValuesOf<Key extends PhraseKey> = [NamesIn<(typeof ENGLISH)[Key]>] extends [never]
  ? []
  : [values: Record<NamesIn<(typeof ENGLISH)[Key]>, Value>];

/** The templates of one language. A phrase that it lacks is said in English. */
export interface Language {
  code: string;
  templateOf(key: PhraseKey): string | undefined;
}

const IN_ENGLISH: Language = { code: 'en', templateOf: (key) => ENGLISH[key] };
/** These stand straight behind a full stop, and bring their own space. */
const APPENDED = ['advice', 'suggestion', 'retry'];
/** The values under these names are words of the catalogue, such as `kind.scene`. */
const WORDS: Record<string, string> = { kind: 'kind', model: 'kind', kinds: 'kinds' };

/** Does not compile without a value for each of the phrase's placeholders. */
export function phrase<Key extends PhraseKey>(key: Key, ...[values]: ValuesOf<Key>): Phrase {
  return values ? { key, values } : { key };
}

/** How a sentence is logged and sent over HTTP. */
export function inEnglish(sentence: Sentence): string {
  return word(sentence, IN_ENGLISH);
}

export function word(sentence: Sentence, language: Language): string {
  if (typeof sentence === 'string') return sentence;
  const { key, values = {} } = sentence;
  const template = language.templateOf(key);
  // One sentence keeps to one language.
  if (template === undefined) return language === IN_ENGLISH ? key : inEnglish(sentence);
  return fill(template, values, language);
}

export function fill(template: string, values: PhraseValues, language: Language): string {
  const chosen = withPlurals(template, (name, forms) => forms[pluralOf(Number(values[name]), language.code)]);
  return chosen.replace(/\{(\w+)\}/g, (placeholder, name: string) => {
    const text = wordValue(name, values[name], language);
    if (APPENDED.includes(name)) return text && ` ${text}`;
    return name in values ? text : placeholder;
  });
}

function wordValue(name: string, value: Value, language: Language): string {
  if (typeof value === 'number' && language.code !== 'en') return numberIn(value, language.code);
  if (typeof value !== 'object') {
    const key = `${WORDS[name]}.${value}`;
    return (isPhraseKey(key) && language !== IN_ENGLISH && language.templateOf(key)) || String(value ?? '');
  }
  if ('allOf' in value)
    return listIn(
      value.allOf.map((item) => word(item, language)),
      language.code,
    );
  if ('eachOf' in value) return value.eachOf.map((item) => word(item, language)).join('; ');
  if (!('oneOf' in value)) return word(value, language);
  return choiceIn(
    value.oneOf.map((one) => `"${one}"`),
    language.code,
  );
}

/** For a text column. */
export function storeSentence(sentence: Sentence): string {
  return typeof sentence === 'string' ? sentence : JSON.stringify(sentence);
}

/** A column may also hold finished English. */
export function readSentence(stored: string): Sentence;
export function readSentence(stored: string | null): Sentence | null;
export function readSentence(stored: string | null): Sentence | null {
  if (!stored?.startsWith('{"key":"')) return stored;
  try {
    return JSON.parse(stored);
  } catch {
    return stored;
  }
}

export function distinctSentences(sentences: Iterable<Sentence>): Sentence[] {
  return [...new Map([...sentences].map((sentence) => [inEnglish(sentence), sentence])).values()];
}

export function isPhraseKey(key: string): key is PhraseKey {
  return Object.hasOwn(ENGLISH, key);
}
