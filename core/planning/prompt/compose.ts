import { booleanOf, objectOf } from '../../base/common/loose.js';
import type { Entry } from '../../library/entries/entry.js';
import { KINDS, type Kind } from '../../library/entries/kinds.js';
import { type Cast, entriesOf } from './cast.js';
import { type EntryText, fieldsIn, type SectionText } from './entry-text.js';
import { participantTags } from './participants.js';
import type { RenderPlan } from './plan.js';
import { joinTags, outnumbering, tagKey, tagsOf } from './tags.js';
import type { UserText } from './user-text.js';

export interface Ingredients {
  cast: Cast;
  checkpoint: Entry | undefined;
  preset: Entry | undefined;
  /** The entries whose LoRA is in use. */
  bearers: Entry[];
  /** From the model index, for the LoRAs that no entry gives trigger words. */
  triggers: string[];
  user: UserText;
  text: EntryText;
}

export function composePrompts(ingredients: Ingredients): Pick<RenderPlan, 'positive' | 'negative' | 'face' | 'hand'> {
  const { cast, checkpoint, user, text } = ingredients;
  const wanted = positiveTags(ingredients);
  const unwanted = [...text.plain(cast.look, 'negative'), ...user.negative, ...text.plain(checkpoint, 'base_negative')];
  const positive = outnumbering(wanted, unwanted);
  // A pass must not paint back what the negative prompt cancelled.
  const kept = new Set(positive.map(tagKey));
  const pass = (tags: string[]): string => joinTags(tags.filter((tag) => kept.has(tagKey(tag))));
  return {
    positive: joinTags(positive),
    negative: joinTags(outnumbering(unwanted, wanted)),
    face: pass(faceTags(ingredients)),
    hand: pass(handTags(ingredients)),
  };
}

function positiveTags(ingredients: Ingredients): string[] {
  const { cast, checkpoint, preset, bearers, user, text } = ingredients;
  const { character, actions } = cast;
  const defaults = text.section(character, 'defaults');
  const own = (entry: Entry): string[] => whole(text.section(entry, entry.kind), entry.kind, entry.kind);
  return [
    ...text.plain(checkpoint, 'base_positive'),
    ...(character ? participantTags(objectOf(character.data.participants)) : []),
    ...text.section(character, 'participants').except(['orientation', 'solo_focus']),
    ...nameTags(ingredients),
    ...whole(text.section(character, 'identity'), 'character', 'identity'),
    ...text.plain(cast.look, 'positive'),
    ...whole(wardrobeOf(ingredients), 'outfit', 'wardrobe'),
    ...defaults.tags('expression'),
    ...(actions.length > 0 ? actions.flatMap(own) : defaults.tags('pose')),
    ...(cast.scenes.length > 0 ? cast.scenes.flatMap(own) : backdropTags(ingredients)),
    ...defaults.except(listedKeys('character', 'defaults')),
    ...user.positive,
    ...styleTags(ingredients),
    ...cast.detailers.flatMap((detailer) => text.plain(detailer, 'prompt')),
    ...[...entriesOf(cast), checkpoint, preset].flatMap((entry) => text.plain(entry, 'tags')),
    ...bearers.flatMap((entry) => text.plain(entry, 'triggers', objectOf(entry.data.lora).lora_triggers ?? '')),
    ...ingredients.triggers,
  ];
}

function faceTags(ingredients: Ingredients): string[] {
  const { cast, text } = ingredients;
  return [
    ...nameTags(ingredients),
    ...text.section(cast.character, 'identity').tags('hair', 'eyes'),
    ...text.section(cast.character, 'defaults').tags('expression'),
    ...cast.actions.flatMap((action) => text.section(action, 'action').tags('head', 'eyes')),
    ...detailerTags(ingredients, 'face'),
  ];
}

function handTags(ingredients: Ingredients): string[] {
  const { cast, text } = ingredients;
  const wardrobe = wardrobeOf(ingredients);
  const bare = text.section(cast.character, 'identity').tags('hands');
  return [
    ...([wardrobe.tags('gloves'), wardrobe.tags('hands')].find((tags) => tags.length > 0) ?? bare),
    ...cast.actions.flatMap((action) => text.section(action, 'action').tags('hands')),
    ...detailerTags(ingredients, 'hands'),
  ];
}

function nameTags({ cast: { character }, text }: Ingredients): string[] {
  return character && text.uses(character, 'special::name') ? tagsOf(character.id.replaceAll('_', ' ')) : [];
}

function wardrobeOf({ cast: { character, clothes }, text }: Ingredients): SectionText {
  const outfit = clothes?.outfit;
  // A character's `wardrobe::` fields go on counting after its clothes move to a file that lists no fields itself.
  // An outfit that was moved out of this very character also keeps its draws, chosen or not.
  const characterDecides =
    fieldsIn(outfit?.data.default_fields).length === 0 &&
    ((character !== undefined && outfit?.data.moved_from === character.id) ||
      (!clothes?.chosen && fieldsIn(character?.data.default_fields).some((field) => field.startsWith('wardrobe::'))));
  return text.section(outfit && !characterDecides ? outfit : character, 'wardrobe', clothes?.wardrobe ?? {});
}

function backdropTags({ cast: { character }, user, text }: Ingredients): string[] {
  const usual = text.section(character, 'defaults').tags('scene');
  if (!character || usual.length > 0 || user.positive.length > 0) return usual;
  const [colour] = text.plain(character, 'colour', objectOf(character.data.styles).primary_color ?? '');
  return [colour ? `${colour} simple background` : 'simple background'];
}

function styleTags({ cast, text }: Ingredients): string[] {
  if (cast.styles.length === 0) {
    const own = text.section(cast.character, 'styles');
    return [...own.tags('aesthetic'), ...own.except(listedKeys('character', 'styles'))];
  }
  return cast.styles.flatMap((entry) => {
    const style = text.section(entry, 'style');
    return [
      ...style.tags('artist_name').map((artist) => `by ${artist.replace(/^by /i, '')}`),
      ...style.tags('artistic_style'),
      ...style.except(listedKeys('style', 'style')),
    ];
  });
}

function detailerTags({ cast, text }: Ingredients, focus: 'face' | 'hands'): string[] {
  return cast.detailers
    .filter(({ data }) => booleanOf(objectOf(data.focus)[focus]))
    .flatMap((detailer) => text.plain(detailer, 'prompt'));
}

/** The listed keys in their order, then any others. */
function whole(section: SectionText, kind: Kind, name: string): string[] {
  const listed = listedKeys(kind, name);
  return [...section.tags(...listed), ...section.except(listed)];
}

function listedKeys(kind: Kind, section: string): readonly string[] {
  return KINDS[kind].sections[section] ?? [];
}
