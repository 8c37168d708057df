import { inertTags } from './syntax.js';

export const MAX_LOOKS = 1000;
export const LOOKS_FIELDS = ['body', 'hair', 'eyes', 'extra', 'clothes'] as const;
/** The outfit that a character wears unasked. */
export const USUAL_OUTFIT = 'default';

/** A description, sorted so that a face pass gets the face and another outfit replaces only the clothes. */
export type Looks = Record<(typeof LOOKS_FIELDS)[number], string>;

/** A longer piece is a sentence, which may be about several things. */
const MAX_WORDS = 5;
const ENDINGS: [keyof Looks, RegExp][] = [
  ['hair', /\b(?:hair|bangs|ponytail|twintails|braids?|bun|bob cut|curls|dreadlocks|bald)$/i],
  ['eyes', /\b(?:eyes?|pupils|heterochromia)$/i],
  [
    'clothes',
    /\b(?:\w*(?:coat|shirt|skirt|suit)|dress|jacket|blouse|sweater|hoodie|vest|tunic|robes?|cloak|cape|gown|kimono|uniform|armou?r|apron|trousers|pants|jeans|shorts|leggings|stockings|socks|boots|shoes|sneakers|sandals|gloves|scarf|hat|cap)$/i,
  ],
];
const JOINS_TWO = /\b(?:and|with|in|wearing|wears)\b/i;
const FEMALE = /\b(?:1girl|woman|girl|female|lady|she|her)\b/i;
const MALE = /\b(?:1boy|man|boy|male|gentleman|he|his)\b/i;

/** Sorts tags by their last word. What it cannot place describes the body. */
export function sortLooks(text: string): Looks {
  const looks: Looks = { body: '', hair: '', eyes: '', extra: '', clothes: '' };
  for (const tag of inertTags(text)) {
    const isSimple = tag.split(' ').length <= MAX_WORDS && !JOINS_TWO.test(tag);
    const [field = 'body'] = (isSimple && ENDINGS.find(([, ending]) => ending.test(tag))) || [];
    looks[field] += looks[field] ? `, ${tag}` : tag;
  }
  return looks;
}

/** The keys of a character's JSON. `story` helps to tell a woman from a man where the looks do not. */
export function characterFields({ body, hair, eyes, extra, clothes }: Looks, story = ''): Record<string, unknown> {
  const identity = Object.entries({ base_specs: body, hair, eyes, extra }).filter(([, text]) => text);
  const orientation = orientationIn(body) ?? orientationIn(story);
  return {
    identity: Object.fromEntries(identity),
    ...(orientation && { participants: { orientation, solo_focus: true } }),
    ...(clothes && { wardrobe: { [USUAL_OUTFIT]: { full_body: clothes } } }),
  };
}

/** Whichever is named first. */
function orientationIn(text: string): string | undefined {
  const [female, male] = [text.search(FEMALE), text.search(MALE)];
  if (female < 0 && male < 0) return undefined;
  return male < 0 || (female >= 0 && female < male) ? '1F' : '1M';
}
