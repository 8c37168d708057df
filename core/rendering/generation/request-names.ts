import { namesInColumn } from '../../library/renames/names-in-column.js';
import type { StoredNames } from '../../library/renames/renames.js';
import { followInSelection } from '../../library/renames/slots.js';
import type { Selection } from '../../planning/prompt/selection.js';

/** What Re-roll and Edit start from. A transferred entry needs no help: the request remembers it as it was. */
export const REQUEST_NAMES: StoredNames = namesInColumn<'requests', Selection>({
  table: 'requests',
  key: ['id'],
  column: 'selection',
  follow: (selection, move) => (move.from.kind === move.to.kind ? followInSelection(selection, move) : selection),
});
