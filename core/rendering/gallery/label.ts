import { truncate } from '../../base/common/text.js';
import { ENGLISH } from '../../base/i18n/phrases.js';
import type { RenderPlan } from '../../planning/prompt/plan.js';
import type { Selection } from '../../planning/prompt/selection.js';

const MAX_LENGTH = 200;

/** What was asked for, in a line: the entries that all the images share, then the member's own words. */
export function labelOf(selection: Selection, plans: readonly RenderPlan[]): string {
  const [first, ...others] = plans;
  if (!first) return '';
  const shared = first.entries.filter(
    ({ kind, id }) =>
      kind !== 'checkpoint' &&
      others.every(({ entries }) => entries.some((each) => each.kind === kind && each.id === id)),
  );
  const parts = [...shared.map(({ name }) => name), selection.prompt?.trim()].filter(Boolean);
  const isAlike = others.every(({ positive }) => positive === first.positive);
  const label = parts.join(' · ') || selection.lora || (isAlike ? first.positive : ENGLISH['result.assorted']);
  return truncate(label.replace(/\s+/g, ' '), MAX_LENGTH);
}

/** The name of one image of a request. A sweep's cell keeps the sweep's, which says what is compared. */
export function imageLabel(request: { label: string; selection: Selection }, plan: RenderPlan): string {
  return 'sweep' in plan ? request.label : labelOf(request.selection, [plan]);
}
