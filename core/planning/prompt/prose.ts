import { type Field, type Subject, type Surroundings, tagsIn } from './description.js';
import {
  capitalised,
  isAdjective,
  isDoing,
  isPerson,
  listed,
  plainTags,
  startsWithBodyPart,
  unweighted,
  withArticle,
  withoutMarkup,
} from './grammar.js';
import { genderOf } from './participants.js';
import { tagKey } from './tags.js';

const ENDS_SENTENCE = /[.!?。！？]["'”’]?$/;
const FRAMING = /^(?:.* (?:shot|view|angle|focus)|from \w+|(?:full|upper|lower) body|close.?up|portrait|pov)$/i;
const YOUNG = /\b(?:teen\w*|child|kid|(?:[1-9]|1[0-7]) ?(?:yo|yrs?|years?))\b/i;
const COUNTS = ['no', 'a', 'two', 'three', 'four', 'five'];

interface Pronouns {
  subject: string;
  own: string;
  is: string;
  has: string;
  wears: string;
}

const SHE: Pronouns = { subject: 'She', own: 'her', is: 'is', has: 'has', wears: 'wears' };
const HE: Pronouns = { ...SHE, subject: 'He', own: 'his' };
const THEY: Pronouns = { subject: 'They', own: 'their', is: 'are', has: 'have', wears: 'wear' };
const SOMEONE: Pronouns = { ...SHE, subject: 'The subject', own: 'their' };

/** Writes entries' tags as sentences, saying nothing twice. Each method gives none when it has nothing to say. */
export class ProseWriter {
  readonly #isKept: (tag: string) => boolean;
  #said = new Set<string>();

  /** `isKept` is false for a tag that the negative prompt cancelled. */
  constructor(isKept: (tag: string) => boolean) {
    this.#isKept = isKept;
  }

  subject(subject: Subject): string[] {
    // Two characters may both have black hair.
    this.#said = new Set();
    const { identity, look, clothes, expression, pose, habits, company } = subject;
    const pronouns = pronounsOf(subject);
    const wearing = (phrases: string[]): string[] =>
      sentence(`${pronouns.subject} ${pronouns.wears}`, things(phrases.map((each) => each.replace(/^wearing /i, ''))));
    return [
      ...this.#say([...identity, ...look], (phrases) => this.#introduce(subject, phrases, pronouns)),
      ...this.#say(clothes, wearing),
      ...this.#say([...pose, ...expression, ...habits, ...company], (phrases) => bearing(phrases, pronouns)),
    ];
  }

  /** `count` is given with the first of them. */
  oneOfSeveral(subject: Subject, place: string, count: number | false): string[] {
    const gender = genderOf(subject.participants, tagsIn(subject.identity));
    const alone = {
      girls: Number(gender === 'female'),
      boys: Number(gender === 'male'),
      soloFocus: false,
      isStated: true,
    };
    return [
      ...(count ? sentence('The picture shows', `${COUNTS[count]} people`) : []),
      ...sentence(`${subject.name.map(nameOf).join(' ')} is`, place),
      ...this.subject({ ...subject, participants: alone, company: [] }),
    ];
  }

  scene(fields: Field[]): string[] {
    const keyed = (key: string): Field[] => fields.filter((field) => field.key === key);
    const others = fields.filter(({ key }) => !['foreground', 'colors', 'lighting', 'theme'].includes(key));
    return [
      ...this.#say(others, setting),
      ...this.#say(keyed('foreground'), (phrases) => sentence('The foreground shows', things(phrases))),
      ...this.#say(keyed('lighting'), (phrases) => sentence('The scene has', things(phrases))),
      ...this.#say(keyed('colors'), (phrases) => sentence('The palette is', listed(phrases))),
      ...this.#say(keyed('theme'), (phrases) => sentence('The theme is', listed(phrases))),
    ];
  }

  style({ style, details }: Surroundings): string[] {
    return [
      ...this.#say(style, manner),
      ...this.#say(details, (phrases) => sentence('The picture has', things(phrases))),
    ];
  }

  /** Words of no known kind, in their order and with their repeats. */
  list(tags: string[], plain = plainTags): string[] {
    return sentence('', tags.filter(this.#isKept).flatMap(plain).join(', '));
  }

  /** A LoRA knows its trigger only as it was spelled in training, underscores and all. */
  triggers(tags: string[]): string[] {
    const words = tags.filter(this.#isKept).flatMap(unweighted);
    const text = [...new Set(words.filter((word) => plainTags(word).length > 0))].join(', ');
    return text ? [text] : [];
  }

  /** A field that was written in sentences is left in them. */
  #say(fields: Field[], write: (phrases: string[]) => string[]): string[] {
    const isWritten = ({ tags }: Field): boolean => ENDS_SENTENCE.test(tags.at(-1) ?? '') && tags.join().includes(' ');
    const loose = tagsIn(fields.filter((field) => !isWritten(field)));
    const phrases = loose.filter(this.#isKept).flatMap(plainTags);
    const fresh = phrases.filter((phrase) => !this.#said.has(tagKey(phrase)) && this.#said.add(tagKey(phrase)));
    return [...write(fresh), ...fields.filter(isWritten).flatMap(({ tags }) => this.list(tags, withoutMarkup))];
  }

  #introduce(subject: Subject, phrases: string[], pronouns: Pronouns): string[] {
    const name = subject.name.filter(this.#isKept).map(nameOf).join(' ');
    const person = phrases.find(isPerson);
    const counted = peopleOf(subject);
    const isGroup = pronouns === THEY;
    const who = person && !isGroup ? withArticle(person) : counted;
    const rest = phrases.filter((each) => tagKey(each) !== tagKey(name) && (isGroup || each !== person));
    const isQuality = (phrase: string): boolean => isAdjective(phrase) || isPerson(phrase) || /\bold$/.test(phrase);
    const qualities = rest.filter(isQuality).map((each) => (isPerson(each) ? withArticle(each) : each));
    const features = things(rest.filter((each) => !isQuality(each)));
    const traits = [qualities.length > 0 && `is ${listed(qualities)}`, features && `has ${features}`];
    const told = traits.filter(Boolean).join(' and ');

    if (isGroup) return [...sentence('The picture shows', who), ...sentence(name || 'One of them', told)];
    if (!told) return name && who ? sentence(`${name} is`, who) : sentence('The picture shows', name || who);
    return sentence(name && who ? `${name}, ${who},` : name || who || 'The subject', told);
  }
}

/** Nothing is added to the last part, which may be the member's own words. */
export function joinSentences(parts: string[]): string {
  const said = parts.filter(Boolean);
  const isClosed = (part: string, at: number): boolean =>
    at === said.length - 1 || ENDS_SENTENCE.test(part) || /[,;:]$/.test(part);
  return said.map((part, at) => (isClosed(part, at) ? part : `${part}.`)).join(' ');
}

function sentence(start: string, rest: string): string[] {
  const text = capitalised(`${start} ${rest}`.trim());
  return rest ? [ENDS_SENTENCE.test(text) ? text : `${text}.`] : [];
}

function things(phrases: string[]): string {
  return listed(phrases.map(withArticle));
}

function bearing(phrases: string[], { subject, own, is, has }: Pronouns): string[] {
  const framing = phrases.filter((each) => FRAMING.test(each));
  const rest = phrases.filter((each) => !FRAMING.test(each));
  const doing = rest.filter((each) => isDoing(each) || isAdjective(each));
  const having = listed(
    rest
      .filter((each) => !doing.includes(each))
      .map((each) => (startsWithBodyPart(each) ? `${own} ${each}` : withArticle(each))),
  );
  return [
    ...(doing.length > 0
      ? sentence(`${subject} ${is}`, withMore(listed(doing), having))
      : sentence(`${subject} ${has}`, having)),
    ...sentence('The framing is', framing.join(', ')),
  ];
}

function setting(phrases: string[]): string[] {
  const [place = '', ...rest] = phrases;
  if (!place.endsWith('background'))
    return sentence('The setting is', place && withMore(withArticle(place), things(rest)));
  return sentence('The picture has', things([place.replace(/^(.+) simple (?=background$)/, 'simple $1 '), ...rest]));
}

function manner(phrases: string[]): string[] {
  const artists = phrases.filter((each) => each.startsWith('by ')).map((each) => each.slice('by '.length));
  const [medium, ...rest] = phrases.filter((each) => !each.startsWith('by '));
  if (!medium) return sentence('The picture is in the style of', listed(artists));
  const credited = artists.length > 0 ? `${medium} by ${listed(artists)}` : medium;
  return sentence('The style is', withMore(credited, listed(rest)));
}

function withMore(main: string, more: string): string {
  return more ? `${main}, with ${more}` : main;
}

/** `yuna \(ff10\)` gives `Yuna from Ff10`. */
function nameOf(tag: string): string {
  const words = unweighted(tag.replace(' \\(', ' from ')).join(' ').split(' ');
  return words.map((word) => (/^(?:from|of|the)$/.test(word) ? word : capitalised(word))).join(' ');
}

function pronounsOf({ participants, identity }: Subject): Pronouns {
  const { girls = 0, boys = 0 } = participants ?? {};
  if (girls + boys > 1) return THEY;
  const gender = genderOf(participants, tagsIn(identity));
  if (!gender) return SOMEONE;
  return gender === 'female' ? SHE : HE;
}

/** The head count in words. To a tag model `1girl` is any woman, so only a young character becomes a girl. */
function peopleOf(subject: Subject): string {
  const pronouns = pronounsOf(subject);
  const girls = subject.participants?.girls || Number(pronouns === SHE);
  const boys = subject.participants?.boys || Number(pronouns === HE);
  const isYoung = subject.isMinor || YOUNG.test(tagsIn(subject.identity).join(', '));
  const counted = (count: number, one: string, many: string): string[] =>
    count > 0 ? [`${COUNTS[count] ?? 'many'} ${count > 1 ? many : one}`] : [];
  return listed(
    isYoung
      ? [...counted(girls, 'girl', 'girls'), ...counted(boys, 'boy', 'boys')]
      : [...counted(girls, 'woman', 'women'), ...counted(boys, 'man', 'men')],
  );
}
