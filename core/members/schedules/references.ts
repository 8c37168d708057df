import { columnHolder } from '../../library/renames/column-holder.js';
import type { Holder } from '../../library/renames/references.js';
import { followInSelection } from '../../library/renames/slots.js';
import type { Selection } from '../../planning/prompt/selection.js';

export const SCHEDULE_HOLDER: Holder = columnHolder<'schedules', Selection>({
  table: 'schedules',
  key: ['id'],
  column: 'selection',
  follow: followInSelection,
  listedAs: 'schedule',
});
