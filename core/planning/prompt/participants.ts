import { booleanOf, textOf } from '../../base/common/loose.js';

/** Danbooru counts people up to five. */
const CROWD = 6;
const FEMALE = /\b(?:\d*girl|woman|lady|female|maiden|witch|goddess)\b/i;
const MALE = /\b(?:\d*boy|man|gentleman|male|wizard)\b/i;

export type Gender = 'female' | 'male' | undefined;

export interface Participants {
  boys: number;
  girls: number;
  soloFocus: boolean;
  /** False when the character says nothing of who is in the picture. */
  isStated: boolean;
}

export function participantsOf(section: Record<string, unknown>): Participants {
  const orientation = textOf(section.orientation);
  const soloFocus = booleanOf(section.solo_focus);
  return {
    boys: headcount(orientation, 'M'),
    girls: headcount(orientation, 'F'),
    soloFocus: soloFocus ?? false,
    isStated: orientation !== '' || soloFocus !== undefined,
  };
}

/** The tags that say how many people are in the picture. */
export function participantTags({ boys, girls, soloFocus, isStated }: Participants): string[] {
  if (!isStated) return ['(solo:1.2)'];
  return [
    ...countTag(boys, 'boy'),
    ...countTag(girls, 'girl'),
    ...(boys > 0 && girls > 0 ? ['hetero'] : []),
    ...(soloFocus ? ['solo focus'] : []),
  ];
}

/** Of the character alone, whoever else their `participants` count. */
export function genderOf(participants: Participants | undefined, identity: readonly string[]): Gender {
  const { girls = 0, boys = 0 } = participants ?? {};
  if (girls > 0 !== boys > 0) return girls > 0 ? 'female' : 'male';
  if (FEMALE.test(identity.join(', '))) return 'female';
  return MALE.test(identity.join(', ')) ? 'male' : undefined;
}

export function headCountTags(genders: readonly Gender[]): string[] {
  const count = (wanted: Gender): number => genders.filter((gender) => gender === wanted).length;
  return [
    ...countTag(count('female'), 'girl'),
    ...countTag(count('male'), 'boy'),
    ...countTag(count(undefined), 'other'),
  ];
}

/** Reads `1M2F` and `MFF` alike. Other words count nobody, whatever letters they hold. */
function headcount(orientation: string, letter: 'M' | 'F'): number {
  const code = orientation.toUpperCase().replace(/[\s,+/]/g, '');
  if (/[^\dMF]/.test(code)) return 0;
  return [...code.matchAll(/(\d{0,4})([MF])/g)]
    .filter((group) => group[2] === letter)
    .reduce((sum, [, digits]) => sum + Number(digits || 1), 0);
}

function countTag(count: number, noun: string): string[] {
  if (count === 0) return [];
  if (count === 1) return [`1${noun}`];
  return [count < CROWD ? `${count}${noun}s` : `${CROWD}+${noun}s`];
}
