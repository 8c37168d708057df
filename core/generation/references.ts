import type { Selection } from '../prompt/selection.js';
import { columnHolder } from '../references/column-holder.js';
import type { Holder } from '../references/references.js';
import { followInSelection } from '../references/slots.js';

/** What Re-roll and Edit start from. A transferred entry needs no help: the request remembers it as it was. */
export const REQUEST_HOLDER: Holder = columnHolder<'requests', Selection>({
  table: 'requests',
  key: ['id'],
  column: 'selection',
  follow: (selection, move) => (move.from.kind === move.to.kind ? followInSelection(selection, move) : selection),
});
