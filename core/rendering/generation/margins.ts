import { UserError } from '../../base/common/errors.js';
import { phrase } from '../../base/i18n/phrases.js';
import type { Margins } from '../../planning/prompt/plan.js';
import { LIMITS } from '../../planning/prompt/selection.js';
import { ratioOf, type Size } from '../../planning/prompt/size.js';

export const DIRECTIONS = ['out', 'left', 'right', 'up', 'down'] as const;
/** The share of the picture that is added. */
const GROWTH = 0.5;
const LATENT_STEP = 8;

/** `way` is one of `DIRECTIONS`, or the aspect to grow to. */
export function marginsFor({ width, height }: Size, way: string): Margins {
  const snapped = (pixels: number): number => Math.max(Math.round(pixels / LATENT_STEP), 0) * LATENT_STEP;
  const around = (across: number, down: number): Partial<Margins> => {
    const [left, top] = [snapped(across / 2), snapped(down / 2)];
    return { left, right: left, top, bottom: top };
  };
  const ratio = ratioOf(way);
  const ways = new Map<string, Partial<Margins>>([
    ['out', around(width * GROWTH, height * GROWTH)],
    ['left', { left: snapped(width * GROWTH) }],
    ['right', { right: snapped(width * GROWTH) }],
    ['up', { top: snapped(height * GROWTH) }],
    ['down', { bottom: snapped(height * GROWTH) }],
  ]);
  const added = ratio ? around(height * ratio - width, width / ratio - height) : ways.get(way.toLowerCase());
  if (!added)
    throw new UserError('invalid_request', phrase('step.badDirection', { directions: DIRECTIONS.join(', ') }));

  const { left = 0, right = 0, top = 0, bottom = 0 } = added;
  const size = { width: width + left + right, height: height + top + bottom };
  if (left + right + top + bottom === 0) throw new UserError('invalid_request', phrase('step.sameShape'));
  if (Math.max(size.width, size.height) > LIMITS.maxSide) {
    throw new UserError('too_large', phrase('step.tooLarge', { ...size, limit: LIMITS.maxSide }));
  }
  return { left, right, top, bottom, ...size };
}
