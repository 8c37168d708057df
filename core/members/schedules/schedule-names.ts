import { namesInColumn } from '../../library/renames/names-in-column.js';
import type { StoredNames } from '../../library/renames/renames.js';
import { followInSelection } from '../../library/renames/slots.js';
import type { Selection } from '../../planning/prompt/selection.js';

export const SCHEDULE_NAMES: StoredNames = namesInColumn<'schedules', Selection>({
  table: 'schedules',
  key: ['id'],
  column: 'selection',
  follow: followInSelection,
  listedAs: 'schedule',
});

export const CONTEST_NAMES: StoredNames = namesInColumn<'contests', Selection>({
  table: 'contests',
  key: ['id'],
  column: 'rules',
  follow: followInSelection,
});
