import { UserError } from '../../base/common/errors.js';
import { phrase } from '../../base/i18n/phrases.js';
import { LIMITS, type Selection } from './selection.js';

const NAMED_RATIOS = new Map([
  ['square', 1],
  ['portrait', 13 / 19],
  ['landscape', 19 / 13],
  ['tall', 9 / 16],
  ['wide', 16 / 9],
]);
const MAX_RATIO = 4;
/** Models are trained on sizes in steps of 64, and a latent pixel covers 8. */
const TRAINED_STEP = 64;
const LATENT_STEP = 8;

/** What to offer. Any other ratio is accepted too. */
export const ASPECT_NAMES: readonly string[] = [
  ...NAMED_RATIOS.keys(),
  ...['1:1', '2:3', '3:2', '3:4', '4:3', '4:5', '9:16', '16:9', '21:9'],
];

export interface Size {
  width: number;
  height: number;
}

/** Width over height, or undefined when the text is no usable aspect. */
export function ratioOf(aspect: string): number | undefined {
  const sides = /^(\d+(?:\.\d+)?) ?[:x×/] ?(\d+(?:\.\d+)?)$/i.exec(aspect);
  const ratio = sides ? Number(sides[1]) / Number(sides[2]) : NAMED_RATIOS.get(aspect.toLowerCase());
  return ratio !== undefined && ratio >= 1 / MAX_RATIO && ratio <= MAX_RATIO ? ratio : undefined;
}

/** `native` is the checkpoint's own size, whose area an aspect keeps. */
export function resolveSize(wanted: Pick<Selection, 'aspect' | 'width' | 'height'>, native: Size): Size {
  const { aspect, width, height } = wanted;
  if (!aspect) return snapped(width ?? native.width, height ?? native.height, LATENT_STEP);
  const ratio = ratioOf(aspect);
  if (ratio === undefined) {
    const shapes = [...NAMED_RATIOS.keys()].join(', ');
    throw new UserError('invalid_request', phrase('plan.badAspect', { aspect, shapes, most: MAX_RATIO }));
  }
  if (width) return snapped(width, height ?? width / ratio, LATENT_STEP);
  if (height) return snapped(height * ratio, height, LATENT_STEP);
  const area = native.width * native.height;
  return snapped(Math.sqrt(area * ratio), Math.sqrt(area / ratio), TRAINED_STEP);
}

function snapped(width: number, height: number, step: number): Size {
  const snap = (side: number): number =>
    Math.min(Math.max(Math.round(side / step) * step, LIMITS.minSide), LIMITS.maxSide);
  return { width: snap(width), height: snap(height) };
}
