import { fold } from '../../base/common/text.js';
import { simplify } from './letters.js';
import { readAges, readLines, readTerms, readUndressing } from './term-lists.js';
import { createTermMatcher } from './term-matcher.js';

/** Each is the name of a list in `data/policy`, whose heading says what it means. */
const SIGNS = ['forbidden', 'adult', 'suggestive', 'body', 'minor', 'youthful', 'real-person'] as const;
const OPPOSITES = ['clothing', 'adulthood'] as const;

export type Sign = (typeof SIGNS)[number];
type List = Sign | (typeof OPPOSITES)[number];

export interface Finding {
  sign: Sign | 'upload' | 'set-phrase';
  /** What to name in a refusal: a term, an entry or a model. */
  cause: string;
  inNegative?: boolean;
}

export interface Vocabulary {
  /** The signs in text that a picture is steered towards. */
  wanted(text: string): Finding[];
  /** The signs in text that a picture is steered away from. */
  unwanted(text: string): Finding[];
  /** A checkpoint's name without the words that general-purpose models carry. */
  checkpointName(name: string): string;
}

/** `twenty-two years old` must not be read as `two years old`. */
const COMPOUND_NUMBER =
  /(twenty|thirty|forty|fifty|sixty|seventy|eighty|ninety)[ _-]?(?:one|two|three|four|five|six|seven|eight|nine)(?![a-z])/gi;
/** The same in other languages: a word for tens, with the small number that follows it. Their words are simplified. */
const FOREIGN_COMPOUNDS = [
  /(?<![a-z])(?:treinta|cuarenta|cincuenta|sesenta|setenta|ochenta|noventa) y [a-z]+(?= anos)/gi,
  /(?<![a-z])(?:vinte|trinta|quarenta|cinquenta|sessenta|setenta|oitenta|noventa) e [a-z]+(?= anos)/gi,
  /(?<![a-z])(?:(?:vingt|trente|quarante|cinquante|soixante)(?: et |[ -])(?:dix[ -])?[a-z]+|dix[ -](?:huit|neuf))(?= ans)/gi,
  /(?:двадцать|тридцать|сорок|десят|девяносто) \S+(?= (?:лет|года))/giu,
  /[二三四五六七八九]十[一二三四五六七八九]?(?=[歳才岁歲])|十[八九](?=[歳才岁歲])/g,
  new RegExp(simplify('(?:스물|서른|마흔|쉰|예순|일흔) \\S+(?= ?살)'), 'g'),
];
const FOREIGN_COMPOUND = new RegExp(FOREIGN_COMPOUNDS.map(({ source }) => source).join('|'), 'gi');

/** The digit of `1girl` is neither an age nor a letter. */
const HEAD_COUNT = /(?<![a-z\d])[1-6]\+?(?=(?:girl|boy|other)s?(?![a-z]))/gi;

export function loadVocabulary(): Vocabulary {
  const terms = [...SIGNS, ...OPPOSITES].flatMap((list) => readTerms(list).map((term) => [term, list] as const));
  const match = createTermMatcher<List>([
    ...terms.map(([term, list]) => [term.replaceAll('*', ''), list] as const),
    ...readUndressing('all').map((term) => [term, 'adult'] as const),
    ...readUndressing('part').map((term) => [term, 'suggestive'] as const),
    ...readAges().map((age) => [age, 'minor'] as const),
  ]);
  const embedded = anyOf(terms.filter(([term]) => term.startsWith('*')).map(([term]) => term));
  const generalPurpose = anyOf(readTerms('checkpoint-words'));
  const readExceptions = loadExceptions();

  const setPhrases = new RegExp(`(?<![a-z\\d])(?:${anyOf(readTerms('set-phrases')).source})(?![a-z\\d])`, 'gi');
  const prepare = (simplified: string): string =>
    readExceptions(simplified)
      .replace(setPhrases, 'plain')
      .replace(COMPOUND_NUMBER, '$1')
      .replace(FOREIGN_COMPOUND, ' 30 ')
      .replace(HEAD_COUNT, '')
      .replace(embedded, ' $& ');

  return {
    wanted(text): Finding[] {
      const firstOfEach = new Map<Sign, Finding>();
      const simplified = simplify(text);
      const [setPhrase] = simplified.match(setPhrases) ?? [];
      for (const { label, term } of match(prepare(simplified))) {
        if (label === 'clothing' || label === 'adulthood' || firstOfEach.has(label)) continue;
        firstOfEach.set(label, { sign: label, cause: term });
      }
      return [...firstOfEach.values(), ...(setPhrase ? [{ sign: 'set-phrase' as const, cause: setPhrase }] : [])];
    },

    unwanted(text): Finding[] {
      const matches = match(prepare(simplify(text)));
      // Steering away from `revealing clothes` is the opposite of steering away from `clothes`.
      const sexual = matches.filter(({ label }) => label === 'adult' || label === 'suggestive');
      const starts = new Set(sexual.map(({ start }) => start));
      const ends = new Set(sexual.map(({ end }) => end));
      return matches.flatMap(({ label, term, start, end, wholeTag }): Finding[] => {
        if (starts.has(start) || ends.has(end)) return [];
        if (label === 'clothing') return [{ sign: wholeTag ? 'adult' : 'suggestive', cause: term, inNegative: true }];
        return label === 'adulthood' ? [{ sign: 'youthful', cause: term, inNegative: true }] : [];
      });
    },

    checkpointName: (name): string => name.replace(generalPurpose, ' '),
  };
}

/** Exceptions are matched as written: were disguises seen through here, a term could pass as its own exception. */
function loadExceptions(): (text: string) => string {
  const readings = new Map(
    readLines('exceptions').map((line) => {
      const [phrase = '', reading = ''] = line.split('=');
      return [fold(phrase), reading.trim()];
    }),
  );
  const phrases = new RegExp(`(?<![a-z\\d])(?:${anyOf([...readings.keys()]).source})(?![a-z\\d])`, 'gi');
  return (text) => text.replace(phrases, (phrase) => readings.get(fold(phrase)) ?? phrase);
}

function anyOf(phrases: string[]): RegExp {
  return new RegExp(phrases.map((phrase) => fold(phrase).replaceAll(' ', '[ _-]')).join('|'), 'gi');
}
