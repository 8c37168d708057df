import type { Selection } from '../prompt/selection.js';
import { columnHolder } from '../references/column-holder.js';
import type { Holder } from '../references/references.js';
import { followInSelection } from '../references/slots.js';

export const SCHEDULE_HOLDER: Holder = columnHolder<'schedules', Selection>({
  table: 'schedules',
  key: ['id'],
  column: 'selection',
  follow: followInSelection,
  listedAs: 'schedule',
});
