import { textOf } from '../../base/common/loose.js';
import type { Entry } from '../../library/entries/entry.js';
import { type PlanContext, startResolution } from '../../planning/prompt/context.js';
import type { Selection } from '../../planning/prompt/selection.js';
import { isRandom, readSlot } from '../../planning/prompt/slots.js';

/** Whether neither the selection nor its preset has a say in `key`. A random preset might be any of them. */
export function leavesOpen(
  selection: Selection,
  key: 'checkpoint' | 'style' | 'aspect',
  context: PlanContext,
): boolean {
  const { catalogue } = context;
  const presets = isRandom(selection.preset)
    ? catalogue.list('preset').filter((preset) => context.permitsEntry(preset))
    : [selection.preset ? catalogue.find('preset', selection.preset) : undefined];
  const decides = (preset: Entry | undefined): boolean =>
    key === 'aspect'
      ? (['aspect', 'width', 'height'] as const).some((side) => selection[side] || textOf(preset?.data[side]))
      : readSlot(key, { selection, preset }, startResolution(context, '0'), () => true).names.length > 0;
  return ![undefined, ...presets].some(decides);
}
