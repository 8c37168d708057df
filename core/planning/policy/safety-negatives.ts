import { phrase } from '../../base/i18n/phrases.js';
import type { RenderPlan } from '../prompt/plan.js';
import { readTerms } from './term-lists.js';
import { weigh } from './weights.js';

export type SafetyNegatives = (plan: RenderPlan, against: { adult: boolean; minor: boolean }) => RenderPlan;

export function loadSafetyNegatives(): SafetyNegatives {
  const adultTerms = readTerms('negatives-adult').join(', ');
  const minorTerms = readTerms('negatives-minor').join(', ');

  return (plan, against) => {
    // A stored plan is judged again when it is re-rolled, perhaps in another place.
    const { tamed, inverted } = weigh(withoutEnding(withoutEnding(plan.negative, minorTerms), adultTerms));
    const parts = [withoutTrailingCommas(tamed), against.adult && adultTerms, against.minor && minorTerms];
    return {
      ...plan,
      negative: parts.filter(Boolean).join(', '),
      warnings: inverted.length > 0 ? [...plan.warnings, phrase('plan.invertedNegative')] : plan.warnings,
    };
  };
}

function withoutEnding(text: string, ending: string): string {
  if (text === ending) return '';
  return text.endsWith(`, ${ending}`) ? text.slice(0, -`, ${ending}`.length) : text;
}

function withoutTrailingCommas(text: string): string {
  let end = text.length;
  while (/[\s,]/.test(text.charAt(end - 1))) end--;
  return text.slice(0, end);
}
