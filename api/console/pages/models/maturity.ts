import type { ModelView } from '../../../routes/models/view.js';

/** Civitai's levels are bits, so a version's level may be several of them together. */
const LEVELS = [
  [16, 'XXX'],
  [8, 'X'],
  [4, 'R'],
  [2, 'PG-13'],
  [1, 'PG'],
] as const;
const LEVEL_R = 4;

export const DEFAULT_BLUR = String(LEVEL_R);
export const BLUR_OPTIONS = [
  { value: '0', label: 'All' },
  ...LEVELS.slice(0, -1)
    .toReversed()
    .map(([level, name]) => ({ value: String(level), label: `From ${name}` })),
  { value: 'Infinity', label: 'None' },
];

/** The rating of a preview that is to be blurred. An unrated one is taken to be as mature as its model. */
export function veilOf({ preview, flags }: ModelView, blurFrom: string): string | undefined {
  const level = preview?.mature_level || flags.mature_level || (flags.nsfw ? LEVEL_R : 0);
  if (level < Number(blurFrom)) return undefined;
  return LEVELS.find(([each]) => level >= each)?.[1] ?? 'Unrated';
}
