import { fold } from '../../base/common/text.js';
import type { Person } from './cast.js';
import { type Subject, tagsIn } from './description.js';
import { genderOf, headCountTags } from './participants.js';
import { tagKey } from './tags.js';

/** By the number of people. */
const ASPECTS = [undefined, undefined, '4:3', '16:9', '21:9'];
const PLACES = [
  ['on the left', 'on the right'],
  ['on the left', 'in the middle', 'on the right'],
  ['on the far left', 'second from the left', 'second from the right', 'on the far right'],
];
const HEAD_COUNT = /^\(*(?:solo(?: focus)?|[1-6]\+? ?(?:girl|boy|other)s?)(?::[\d.]+)?\)*$/;
const SHORTEST_FIRST_NAME = 3;
const TITLES = /^(?:the|sir|lady|lord|miss|mrs|old|young|little|big|king|queen|prince|princess|captain|doctor)$/;

export function aspectFor(people: number): string | undefined {
  return ASPECTS[people];
}

export function placeOf(at: number, people: number): string {
  return PLACES[people - 2]?.[at] ?? '';
}

/** What an entry or a member says of the number of people is wrong once there are several. */
export function isHeadCount(tag: string): boolean {
  return HEAD_COUNT.test(tagKey(tag));
}

/** The tags for how many there are, and for each what tells a model which of them this is. */
export function countPeople(subjects: readonly Subject[]): { together: string[]; each: string[][] } {
  const genders = subjects.map(({ participants, identity }) => genderOf(participants, tagsIn(identity)));
  const isMixed = new Set(genders).size > 1;
  return { together: headCountTags(genders), each: genders.map((gender) => (isMixed && gender ? [gender] : [])) };
}

/** Gives each tag that names one character to that character, without the name. The rest are everybody's. */
export function divideWords(
  tags: readonly string[],
  people: readonly Person[],
): { shared: string[]; each: string[][] } {
  const patterns = namePatterns(people);
  const each = people.map((): string[] => []);
  const shared: string[] = [];
  for (const tag of tags) {
    const [at, another] = patterns.flatMap((pattern, index) => (tag.search(pattern) >= 0 ? index : []));
    if (at === undefined || another !== undefined) {
      shared.push(tag);
      continue;
    }
    const rest = tag
      .replace(patterns[at] as RegExp, ' ')
      .replace(/\s+/g, ' ')
      .replace(/(?<=\() /g, '')
      .trim();
    if (/[\p{L}\p{N}]/u.test(rest.replace(/:[\d.]+\)/g, ''))) each[at]?.push(rest);
  }
  return { shared, each };
}

/** A character goes by their name, their id, and a first name that nobody else there has. */
function namePatterns(people: readonly Person[]): RegExp[] {
  const names = people.map(({ character }) => character?.name ?? '');
  const firstNames = names.map((name) => name.split(/[\s_]+/)[0] ?? '');
  return people.map(({ character }, at) => {
    const first = firstNames[at] ?? '';
    const isOwn = firstNames.filter((other) => fold(other) === fold(first)).length === 1;
    const isTelling = isOwn && first.length >= SHORTEST_FIRST_NAME && !TITLES.test(fold(first));
    const spellings = [names[at], character?.id, isTelling && first].flatMap((name) =>
      name ? name.replace(/[.*+?^${}()|[\]\\]/g, '\\$&').replace(/[\s_]+/g, '[\\s_]+') : [],
    );
    return new RegExp(`(?<![\\p{L}\\p{N}])(?:${spellings.join('|')})(?:['’]s| is|:(?!\\d))?(?![\\p{L}\\p{N}])`, 'giu');
  });
}
