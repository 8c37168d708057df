import { textOf } from '../../base/common/loose.js';
import type { Entry } from '../../library/entries/entry.js';
import { type Cast, entriesOfPerson } from './cast.js';
import { describeSubject, describeSurroundings, detailerTags, type Subject, tagsIn, wrapped } from './description.js';
import { countPeople, divideWords, isHeadCount, placeOf } from './ensemble.js';
import type { EntryText } from './entry-text.js';
import { plainTags, withoutMarkup } from './grammar.js';
import type { Personal } from './lora-chain.js';
import { participantTags } from './participants.js';
import type { PlannedSubject, RenderPlan } from './plan.js';
import { joinSentences, ProseWriter } from './prose.js';
import type { RenderingModel } from './rendering-model.js';
import { joinTags, outnumbering, tagKey, tagsOf } from './tags.js';
import type { UserText } from './user-text.js';

export interface Ingredients {
  cast: Cast;
  model: RenderingModel;
  checkpoint: Entry | undefined;
  preset: Entry | undefined;
  /** Of the LoRAs that belong to the whole picture. */
  triggers: string[];
  /** One for each of several people. */
  personal: Personal[];
  /** Sentences that say whom the plan's pictures show. */
  introduction: string[];
  user: UserText;
  text: EntryText;
  adultAllowed: boolean;
}

type Prompts = Pick<RenderPlan, 'positive' | 'negative' | 'face' | 'hand' | 'prose' | 'subjects'>;

/** Tags in prompt order. `each` has a list for every person. */
interface Wanted {
  before: string[];
  each: string[][];
  between: string[];
  words: string[];
  after: string[];
}

export function composePrompts(ingredients: Ingredients): Prompts {
  const { cast, model, checkpoint, preset, triggers, personal, user, text } = ingredients;
  const { people, actions, scenes, styles, detailers } = cast;
  const isEnsemble = people.length > 1;
  const words = isEnsemble ? divideWords(user.positive, people) : { shared: user.positive, each: [] };
  const subjects = people.map((person, at) =>
    describeSubject(person, actions, text, [...words.shared, ...(words.each[at] ?? [])]),
  );
  const surroundings = describeSurroundings(cast, text, user.positive);
  const { wrappers } = surroundings;
  const shared = wrappers.length > 0 ? tagsOf(wrapped(words.shared.join(', '), wrappers)) : words.shared;
  const labelsOf = (entries: (Entry | undefined)[]): string[] => entries.flatMap((entry) => text.plain(entry, 'tags'));
  const ownLabels = people.map((person) => labelsOf(entriesOfPerson(person)));
  const labels = labelsOf([...actions, ...scenes, ...styles, ...detailers, checkpoint, preset]);
  const { base, usual } = qualityOf(ingredients);

  function wantedOfOne([subject]: Subject[]): Wanted {
    return {
      before: [...base.positive, ...(subject?.participants ? participantTags(subject.participants) : [])],
      each: [subject ? [...tagsIn(subject.company), ...subjectTags(subject)] : []],
      between: tagsIn(surroundings.scene, subject?.habits ?? []),
      words: shared,
      after: [...tagsIn(surroundings.style, surroundings.details), ...ownLabels.flat(), ...labels, ...triggers],
    };
  }

  function wantedOfSeveral(): Wanted {
    const count = countPeople(subjects);
    const uncounted = (...lists: (string[] | undefined)[]): string[] =>
      lists.flatMap((tags = []) => tags.filter((tag) => !isHeadCount(tag)));
    return {
      before: [...uncounted(base.positive), ...count.together],
      each: subjects.map((subject, at) =>
        uncounted(
          count.each[at],
          subjectTags(subject),
          tagsIn(subject.habits),
          words.each[at],
          ownLabels[at],
          personal[at]?.triggers,
        ),
      ),
      between: uncounted(tagsIn(surroundings.scene)),
      words: uncounted(shared),
      after: uncounted(tagsIn(surroundings.style, surroundings.details), labels, triggers),
    };
  }

  const { before, each, between, after, ...asked } = isEnsemble ? wantedOfSeveral() : wantedOfOne(subjects);
  const wanted = [...before, ...each.flat(), ...between, ...asked.words, ...after];
  const unwanted = [
    ...[...people.map(({ look }) => look), ...styles].flatMap((entry) => text.plain(entry, 'negative')),
    ...user.negative,
    ...base.negative,
  ];
  // Two people's black hair must not outvote one `black hair` in the negative prompt.
  const counted = isEnsemble
    ? [...before, ...tagsOf(joinTags(each.flat())), ...between, ...asked.words, ...after]
    : wanted;
  const kept = new Set(outnumbering(counted, unwanted).map(tagKey));
  const isKept = (tag: string): boolean => kept.has(tagKey(tag));
  const opening = [...apartFrom(usual.first, unwanted), ...before.filter(isKept)];
  const closing = [...[...between, ...asked.words, ...after].filter(isKept), ...apartFrom(usual.last, unwanted)];
  const own = each.map((tags) => tags.filter(isKept));
  const promptFor = (tags: string[] = []): string => joinTags([...opening, ...tags, ...closing]);
  const asTags = isEnsemble ? [opening, ...own, closing].map(joinTags).filter(Boolean).join(', ') : promptFor(own[0]);

  // A pass must not paint back what the negative prompt cancelled.
  const passes = subjects.map(({ face, hands }) => ({
    face: [...face, ...detailerTags(cast, text, 'face')].filter(isKept),
    hand: [...hands, ...detailerTags(cast, text, 'hands')].filter(isKept),
  }));
  // One pass for the whole picture would give everybody the same face.
  const { face = [], hand = [] } = (!isEnsemble && passes[0]) || {};
  function plannedSubject(at: number): PlannedSubject {
    const { character, clothes } = people[at] ?? {};
    const about = { id: character?.id ?? '', ...(clothes?.outfit && { outfit: clothes.outfit.id }) };
    if (model.reads === 'prose') return about;
    const { face = [], hand = [] } = passes[at] ?? {};
    const prompts = { positive: promptFor(own[at]), face: joinTags(face), hand: joinTags(hand) };
    return { ...about, region: { ...prompts, loras: personal[at]?.loras ?? [] } };
  }
  const ensemble = isEnsemble && { subjects: people.map((_, at) => plannedSubject(at)) };
  if (model.reads === 'tags') {
    const negative = joinTags([...outnumbering(unwanted, counted), ...apartFrom(usual.negative, wanted)]);
    return { positive: asTags, negative, face: joinTags(face), hand: joinTags(hand), ...ensemble };
  }

  const names = people.map(({ character }) => tagsOf(character?.name ?? '').join(' '));
  const writer = new ProseWriter((tag) => isKept(tag) || (isEnsemble && names.includes(tag)));
  const clauses = subjects.flatMap((subject, at) => {
    if (!isEnsemble) return writer.subject(subject);
    return writer.oneOfSeveral(
      { ...subject, name: [names[at] ?? ''] },
      placeOf(at, people.length),
      at === 0 && people.length,
    );
  });
  // The member's words stay whole, so they cancel nothing.
  const negative = outnumbering(unwanted, [...before, ...each.flat(), ...between, ...after]);
  return {
    positive: joinSentences([
      ...ingredients.introduction,
      ...writer.list(base.positive, withoutMarkup),
      ...clauses,
      ...writer.scene(surroundings.scene),
      ...writer.list(user.ofPreset),
      wrapped(
        user.asTyped,
        wrappers.map((wrapper) => tagsOf(wrapper).flatMap(withoutMarkup).join(', ')),
      ),
      ...writer.style(surroundings),
      ...writer.list([...ownLabels.flat(), ...labels]),
      ...writer.triggers([...personal.flatMap((one) => one.triggers), ...triggers]),
    ]),
    negative: joinTags(negative.flatMap((tag) => (user.negative.includes(tag) ? tag : withoutMarkup(tag)))),
    face: joinTags(face.flatMap(plainTags)),
    hand: joinTags(hand.flatMap(plainTags)),
    prose: { asTags: isEnsemble ? `${asTags}, ${joinTags(user.positive)}` : asTags },
    ...ensemble,
  };
}

function subjectTags({ name, identity, look, clothes, expression, pose }: Subject): string[] {
  return [...name, ...tagsIn(identity, look, clothes, expression, pose)];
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
