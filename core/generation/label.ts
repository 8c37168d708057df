import { truncate } from '../common/text.js';
import type { RenderPlan } from '../prompt/plan.js';
import type { Selection } from '../prompt/selection.js';

const MAX_LENGTH = 200;

/** What was asked for, in a line: the entries that all the images share, then the member's own words. */
export function labelOf(selection: Selection, plans: readonly RenderPlan[]): string {
  const names = plans.map(({ entries }) => entries.filter(({ kind }) => kind !== 'checkpoint').map(({ name }) => name));
  const [first = []] = names;
  const shared = first.filter((name) => names.every((others) => others.includes(name)));
  const parts = [...shared, selection.prompt?.trim()].filter(Boolean);
  const label = parts.join(' · ') || first.join(' · ') || selection.lora || plans[0]?.positive || '';
  return truncate(label.replace(/\s+/g, ' '), MAX_LENGTH);
}
