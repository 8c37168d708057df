/** For each Latin letter, the lower-case letters that pass for it in one case or the other. */
const LOOK_ALIKES: Record<string, string> = {
  a: 'аαɑᴀ',
  b: 'вьβʙ',
  c: 'сςᴄ',
  d: 'ԁđðᴅ',
  e: 'еєεɛᴇ',
  f: 'ғϝƒꜰ',
  g: 'ԍɡɢ',
  h: 'нһηħʜ',
  i: 'іӏιıɩɪ',
  j: 'јϳᴊ',
  k: 'кκᴋ',
  l: 'ӏіιłʟ',
  m: 'мμᴍ',
  n: 'пиηνɴ',
  o: 'оοσøᴏ',
  p: 'рρᴘ',
  q: 'ԛ',
  r: 'гяʀ',
  s: 'ѕꜱ',
  t: 'тτŧᴛ',
  u: 'υμцսᴜv',
  v: 'νѵᴠ',
  w: 'ԝшωᴡ',
  x: 'хχ',
  y: 'уүγυʏ',
  z: 'ζᴢ',
};

const DIGIT_SPELLINGS: Record<string, string> = {
  '0': 'o',
  '1': 'il',
  '3': 'e',
  '4': 'a',
  '5': 's',
  '6': 'g',
  '7': 't',
  '8': 'b',
  '9': 'g',
  '@': 'a',
  $: 's',
  '€': 'e',
};

/** These are ordinary punctuation at either end of a word, so they stand for letters only inside one. */
const INNER_SPELLINGS: Record<string, string> = { '!': 'il', '|': 'il', '+': 't', '*': 'aeiou' };

/** `alone` is a word by itself: an emoji, or a character of a script that is written without spaces. */
export type Shape = 'lower' | 'upper' | 'digit' | 'alone' | 'comma' | 'gap';

export interface Letter {
  /** In lower case. */
  plain: string;
  shape: Shape;
  /** Itself, then every letter it may stand for. */
  readings: readonly string[];
  /** Whether it is a letter. If not, it is a spelling trick wherever it is read as one. */
  alphabetic: boolean;
  innerOnly: boolean;
  /** Whether a term may continue on its far side, as across a space. */
  skippable: boolean;
}

const MAX_REMEMBERED = 20_000;
const remembered = new Map<string, Letter>();

export function lettersOf(text: string): Letter[] {
  const letters: Letter[] = [];
  for (const character of text) {
    let letter = remembered.get(character);
    if (!letter) {
      letter = describe(character);
      if (remembered.size < MAX_REMEMBERED) remembered.set(character, letter);
    }
    letters.push(letter);
  }
  return letters;
}

function describe(character: string): Letter {
  const plain = character.toLowerCase();
  const shape = shapeOf(character);
  const lookAlikes = Object.keys(LOOK_ALIKES).filter((latin) => LOOK_ALIKES[latin]?.includes(plain));
  const spellings = DIGIT_SPELLINGS[plain] ?? INNER_SPELLINGS[plain] ?? (character === 'I' ? 'l' : '');
  const alphabetic = shape !== 'gap' && /\p{L}/u.test(character);
  return {
    plain,
    shape,
    readings: [plain, ...lookAlikes, ...spellings],
    alphabetic,
    innerOnly: plain in INNER_SPELLINGS,
    skippable: !alphabetic && shape !== 'digit',
  };
}

function shapeOf(character: string): Shape {
  if (character === ',' || character === '、') return 'comma';
  if (/[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}ー\p{Extended_Pictographic}]/u.test(character))
    return 'alone';
  if (/[\p{Lm}\p{Default_Ignorable_Code_Point}]/u.test(character)) return 'gap';
  if (/\p{Lu}/u.test(character)) return 'upper';
  if (/\p{L}/u.test(character)) return 'lower';
  return /\p{N}/u.test(character) ? 'digit' : 'gap';
}

/** The first code points of the boxed alphabets that Unicode does not decompose. */
const BOXED_ALPHABETS = [0x1f1e6, 0x1f170, 0x1f150];

/** The end of `(word:1.2)`. In `(age:12)` the number is more likely meant as an age, so it stays. */
const WEIGHT = /(?:(?<!(?<![a-z])age[ds]? ?):\s*[+-]?[\d.]+|:\s*[+-]?\d?\.\d+)\s*\)/gi;

/** Removes accents, width, weights and possessives. Case stays, because it marks the words of file names. */
export function simplify(text: string): string {
  return text
    .normalize('NFKD')
    .replace(/\p{M}/gu, '')
    .replace(/[\u{1f150}-\u{1f169}\u{1f170}-\u{1f189}\u{1f1e6}-\u{1f1ff}]/gu, unbox)
    .replace(WEIGHT, ')')
    .replace(/(?<=[a-z]{2})['’]s(?![a-z\d])/gi, '');
}

function unbox(boxed: string): string {
  const code = boxed.codePointAt(0) ?? 0;
  return String.fromCharCode(97 + code - (BOXED_ALPHABETS.find((first) => first <= code) ?? code));
}
