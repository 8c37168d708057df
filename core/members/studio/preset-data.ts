import { UserError } from '../../base/common/errors.js';
import { isObject, objectOf, textOf } from '../../base/common/loose.js';
import { phrase } from '../../base/i18n/phrases.js';
import type { Catalogue } from '../../library/entries/catalogue.js';
import type { Selection } from '../../planning/prompt/selection.js';
import { isRandom } from '../../planning/prompt/slots.js';
import { isKindTab, type Picks, SLOTS, takesSeveral } from './picks.js';

/** The keys of a preset file that renders as the draft does. Presets do not nest, so the draft's own is copied in. */
export function presetDataOf(draft: Picks, selection: Selection, catalogue: Catalogue): Record<string, unknown> {
  if (isRandom(selection.preset)) throw new UserError('invalid_request', phrase('studio.save.randomBase'));
  const { preset_id: _, preset_name: __, ...data } = catalogue.find('preset', selection.preset ?? '')?.data ?? {};
  for (const slot of SLOTS) {
    const values = draft.picks[slot] ?? [];
    if (slot === 'preset' || values.length === 0) continue;
    // In a preset a list means "one of these". Commas mean "all of them", so an id with a comma goes by its slug.
    const inList = (id: string): string =>
      (isKindTab(slot) && takesSeveral(slot) && id.includes(',') && catalogue.find(slot, id)?.slug) || id;
    data[slot] = values.map(inList).join(', ');
  }
  for (const key of ['prompt', 'negative', 'lora'] as const) {
    if (selection[key]) data[key] = textOf([textOf(data[key]), selection[key]]);
  }
  if (selection.aspect) Object.assign(data, { width: undefined, height: undefined });
  if (selection.seed) data.seed = selection.seed;
  if (selection.fields) {
    const isList = !isObject(data.fields) && textOf(data.fields) !== '';
    data.fields = isList ? selection.fields : { ...objectOf(data.fields), ...draft.switches };
  }
  return data;
}
