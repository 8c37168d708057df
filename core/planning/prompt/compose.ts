import { textOf } from '../../base/common/loose.js';
import type { Entry } from '../../library/entries/entry.js';
import { type Cast, entriesOf } from './cast.js';
import { describeSubject, describeSurroundings, detailerTags, type Subject, tagsIn } from './description.js';
import type { EntryText } from './entry-text.js';
import { plainTags, withoutMarkup } from './grammar.js';
import { participantTags } from './participants.js';
import type { RenderPlan } from './plan.js';
import { joinSentences, ProseWriter } from './prose.js';
import type { RenderingModel } from './rendering-model.js';
import { joinTags, outnumbering, tagKey, tagsOf } from './tags.js';
import type { UserText } from './user-text.js';

export interface Ingredients {
  cast: Cast;
  model: RenderingModel;
  checkpoint: Entry | undefined;
  preset: Entry | undefined;
  /** Of every LoRA in use. */
  triggers: string[];
  user: UserText;
  text: EntryText;
  adultAllowed: boolean;
}

type Prompts = Pick<RenderPlan, 'positive' | 'negative' | 'face' | 'hand' | 'prose'>;

export function composePrompts(ingredients: Ingredients): Prompts {
  const { cast, model, checkpoint, preset, triggers, user, text } = ingredients;
  const subject = describeSubject(cast, text, user.positive);
  const surroundings = describeSurroundings(cast, text, user.positive);
  const labels = [...entriesOf(cast), checkpoint, preset].flatMap((entry) => text.plain(entry, 'tags'));
  const { base, usual } = qualityOf(ingredients);

  const before = [...base.positive, ...subjectTags(subject), ...tagsIn(surroundings.scene, subject.habits)];
  const after = [...tagsIn(surroundings.style, surroundings.details), ...labels, ...triggers];
  const wanted = [...before, ...user.positive, ...after];
  const ofLook = text.plain(cast.look, 'negative');
  const unwanted = [...ofLook, ...user.negative, ...base.negative];
  const positive = outnumbering(wanted, unwanted);
  const asTags = joinTags([...apartFrom(usual.first, unwanted), ...positive, ...apartFrom(usual.last, unwanted)]);

  // A pass must not paint back what the negative prompt cancelled.
  const kept = new Set(positive.map(tagKey));
  const isKept = (tag: string): boolean => kept.has(tagKey(tag));
  const face = [...subject.face, ...detailerTags(cast, text, 'face')].filter(isKept);
  const hand = [...subject.hands, ...detailerTags(cast, text, 'hands')].filter(isKept);
  if (model.reads === 'tags') {
    const negative = joinTags([...outnumbering(unwanted, wanted), ...apartFrom(usual.negative, wanted)]);
    return { positive: asTags, negative, face: joinTags(face), hand: joinTags(hand) };
  }

  const writer = new ProseWriter(isKept);
  // The member's words stay whole, so they cancel nothing.
  const negative = outnumbering(unwanted, [...before, ...after]);
  return {
    positive: joinSentences([
      ...writer.list(base.positive, withoutMarkup),
      ...writer.subject(subject),
      ...writer.scene(surroundings.scene),
      ...writer.list(user.ofPreset),
      user.asTyped,
      ...writer.style(surroundings),
      ...writer.list(labels),
      ...writer.triggers(triggers),
    ]),
    negative: joinTags(negative.flatMap((tag) => (user.negative.includes(tag) ? tag : withoutMarkup(tag)))),
    face: joinTags(face.flatMap(plainTags)),
    hand: joinTags(hand.flatMap(plainTags)),
    prose: { asTags },
  };
}

function subjectTags({ participants, company, name, identity, look, clothes, expression, pose }: Subject): string[] {
  return [
    ...(participants ? participantTags(participants) : []),
    ...tagsIn(company),
    ...name,
    ...tagsIn(identity, look, clothes, expression, pose),
  ];
}

interface Quality {
  /** From the checkpoint's entry. */
  base: Record<'positive' | 'negative', string[]>;
  /** From its family. They give way to whatever is asked for, and cancel nothing. */
  usual: Record<'first' | 'last' | 'negative', string[]>;
}

/** An entry's own words replace the family's, even when they are empty. */
function qualityOf({ checkpoint, model, text, adultAllowed }: Ingredients): Quality {
  const { first = '', last = '', safe = '', negative = '' } = model.family?.quality ?? {};
  const isOwn = (key: string, usual: string): boolean =>
    checkpoint?.data[key] != null && (textOf(checkpoint.data[key]) !== usual || usual === '');
  const ownPositive = isOwn('base_positive', first);
  const ownNegative = isOwn('base_negative', negative);
  return {
    base: {
      positive: ownPositive ? text.plain(checkpoint, 'base_positive') : [],
      negative: ownNegative ? text.plain(checkpoint, 'base_negative') : [],
    },
    usual: {
      first: ownPositive ? [] : tagsOf(`${first}, ${adultAllowed ? '' : safe}`),
      last: ownPositive ? [] : tagsOf(last),
      negative: ownNegative ? [] : tagsOf(negative),
    },
  };
}

function apartFrom(tags: string[], opposite: string[]): string[] {
  const keys = new Set(opposite.map(tagKey));
  return tags.filter((tag) => !keys.has(tagKey(tag)));
}
