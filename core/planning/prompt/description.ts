import { booleanOf, objectOf, textOf } from '../../base/common/loose.js';
import type { Entry } from '../../library/entries/entry.js';
import { KINDS, type Kind } from '../../library/entries/kinds.js';
import type { Cast, Person } from './cast.js';
import { type EntryText, fieldsIn, type SectionText } from './entry-text.js';
import { ownManner } from './own-manner.js';
import { type Participants, participantsOf } from './participants.js';
import { tagsOf } from './tags.js';

const PLACE_OF_WORDS = '{prompt}';

/** The tags of one key of an entry. */
export interface Field {
  key: string;
  tags: string[];
}

/** One character, or whoever wears the outfit and does the actions when there is none. */
export interface Subject {
  /** Undefined without a character. */
  participants: Participants | undefined;
  isMinor: boolean;
  /** What `participants` says beside the head count. */
  company: Field[];
  name: string[];
  identity: Field[];
  look: Field[];
  clothes: Field[];
  expression: Field[];
  pose: Field[];
  /** The character's other defaults. */
  habits: Field[];
  /** For the face and hand passes. */
  face: string[];
  hands: string[];
}

/** What belongs to the whole picture, however many are in it. */
export interface Surroundings {
  scene: Field[];
  style: Field[];
  /** Texts of the style that have `{prompt}` in them, for the member's words. */
  wrappers: string[];
  details: Field[];
}

/** `asked` is what the member wrote, whose expression and pose take the place of the character's usual ones. */
export function describeSubject(
  { character, look, clothes }: Person,
  actions: readonly Entry[],
  text: EntryText,
  asked: readonly string[],
): Subject {
  const own = ownManner(asked);
  const defaults = text.section(character, 'defaults');
  const identity = text.section(character, 'identity');
  const wardrobe = wardrobeOf({ character, clothes }, text);
  const doing = actions.map((action) => text.section(action, 'action'));
  const name =
    character && text.uses(character, 'special::name')
      ? tagsOf(textOf(character.data.name_tag) || character.id.replaceAll('_', ' '))
      : [];
  const expression = own.expression.length > 0 ? [] : fields(defaults, ['expression']);
  const usualPose = own.pose.length > 0 ? [] : fields(defaults, ['pose']);
  const handwear = [wardrobe.tags('gloves'), wardrobe.tags('hands')].find((tags) => tags.length > 0);
  const features = [...name, ...identity.tags('hair', 'eyes'), ...tagsIn(expression)];
  return {
    participants: character && participantsOf(objectOf(character.data.participants)),
    isMinor: character?.minor ?? false,
    company: unlisted(text.section(character, 'participants'), ['orientation', 'solo_focus']),
    name,
    identity: whole(identity, 'character', 'identity'),
    look: [{ key: 'positive', tags: text.plain(look, 'positive') }],
    clothes: whole(wardrobe, 'outfit', 'wardrobe'),
    expression,
    pose: doing.length > 0 ? doing.flatMap((action) => whole(action, 'action', 'action')) : usualPose,
    habits: unlisted(defaults, listedKeys('character', 'defaults')),
    face: [
      ...features,
      // The pass would paint over an expression that it was not told of.
      ...(features.length > 0 ? own.expression : []),
      ...doing.flatMap((action) => action.tags('head', 'eyes')),
    ],
    hands: [...(handwear ?? identity.tags('hands')), ...doing.flatMap((action) => action.tags('hands'))],
  };
}

export function describeSurroundings(cast: Cast, text: EntryText, asked: readonly string[]): Surroundings {
  const scenes = cast.scenes.flatMap((scene) => whole(text.section(scene, 'scene'), 'scene', 'scene'));
  const style = styleOf(cast, text);
  const wraps = ({ tags }: Field): boolean => tags.some((tag) => tag.includes(PLACE_OF_WORDS));
  return {
    scene: cast.scenes.length > 0 ? scenes : [{ key: 'background', tags: backdropTags(cast, text, asked) }],
    style: style.filter((field) => !wraps(field)),
    wrappers: style.filter(wraps).map(({ tags }) => tags.join(', ')),
    details: cast.detailers.map((detailer) => ({ key: 'prompt', tags: text.plain(detailer, 'prompt') })),
  };
}

/** The member's words inside the styles that wrap them, the first innermost, as in A1111. */
export function wrapped(words: string, wrappers: readonly string[]): string {
  let text = words;
  for (const wrapper of wrappers) {
    // Only the first place gets them, or several styles would multiply the text.
    const [before, ...after] = wrapper.split(PLACE_OF_WORDS);
    text = `${before}${text}${after.join('')}`.replace(/^[\s,.]+/, '');
  }
  return text;
}

export function detailerTags({ detailers }: Cast, text: EntryText, focus: 'face' | 'hands'): string[] {
  return detailers
    .filter(({ data }) => booleanOf(objectOf(data.focus)[focus]))
    .flatMap((detailer) => text.plain(detailer, 'prompt'));
}

export function tagsIn(...parts: (readonly Field[])[]): string[] {
  return parts.flat().flatMap(({ tags }) => tags);
}

function wardrobeOf({ character, clothes }: Omit<Person, 'look'>, text: EntryText): SectionText {
  const outfit = clothes?.outfit;
  // A character's `wardrobe::` fields go on counting after its clothes move to a file that lists no fields itself.
  // An outfit that was moved out of this very character also keeps its draws, chosen or not.
  const characterDecides =
    fieldsIn(outfit?.data.default_fields).length === 0 &&
    ((character !== undefined && outfit?.data.moved_from === character.id) ||
      (!clothes?.chosen && fieldsIn(character?.data.default_fields).some((field) => field.startsWith('wardrobe::'))));
  return text.section(outfit && !characterDecides ? outfit : character, 'wardrobe', clothes?.wardrobe ?? {});
}

function backdropTags({ people }: Cast, text: EntryText, asked: readonly string[]): string[] {
  const [{ character }] = people;
  const usual = text.section(character, 'defaults').tags('scene');
  if (!character || usual.length > 0 || asked.length > 0) return usual;
  const [colour] = text.plain(character, 'colour', objectOf(character.data.styles).primary_color ?? '');
  return [colour ? `${colour} simple background` : 'simple background'];
}

function styleOf({ people: [{ character }], styles }: Cast, text: EntryText): Field[] {
  if (styles.length === 0) {
    const own = text.section(character, 'styles');
    return [...fields(own, ['aesthetic']), ...unlisted(own, listedKeys('character', 'styles'))];
  }
  const credited = ({ key, tags }: Field): Field => ({
    key,
    tags: key === 'artist_name' ? tags.map((artist) => `by ${artist.replace(/^by /i, '')}`) : tags,
  });
  return styles.flatMap((style) => whole(text.section(style, 'style'), 'style', 'style')).map(credited);
}

/** The listed keys in their order, then any others. */
function whole(section: SectionText, kind: Kind, name: string): Field[] {
  const listed = listedKeys(kind, name);
  return [...fields(section, listed), ...unlisted(section, listed)];
}

function unlisted(section: SectionText, listed: readonly string[]): Field[] {
  const others = section.keys.filter((key) => !listed.includes(key));
  return fields(section, others);
}

function fields(section: SectionText, keys: readonly string[]): Field[] {
  return keys.map((key) => ({ key, tags: section.tags(key) }));
}

function listedKeys(kind: Kind, section: string): readonly string[] {
  return KINDS[kind].sections[section] ?? [];
}
