import { namesInColumn } from '../../library/renames/names-in-column.js';
import type { StoredNames } from '../../library/renames/renames.js';
import { followInSelection } from '../../library/renames/slots.js';
import type { Preferred } from './preferences.js';

export const PREFERENCE_NAMES: StoredNames = namesInColumn<'preferences', Preferred>({
  table: 'preferences',
  key: ['user_id'],
  column: 'value',
  // No other kind that an entry can be transferred to has a default.
  follow: (preferred, move) => (move.from.kind === move.to.kind ? followInSelection(preferred, move) : preferred),
  listedAs: 'preferences',
});
