import type { Move } from '../../library/renames/move.js';
import { namesInColumn } from '../../library/renames/names-in-column.js';
import type { StoredNames } from '../../library/renames/renames.js';
import { followInSelection } from '../../library/renames/slots.js';
import type { Picks } from '../preferences/picks.js';
import type { EndlessOrder } from './endless.js';
import type { Panel } from './panels.js';

export const STUDIO_NAMES: StoredNames[] = [
  namesInColumn<'studio_presets', Picks>({
    table: 'studio_presets',
    key: ['owner_id', 'name_key'],
    column: 'draft',
    follow: followInDraft,
    listedAs: 'personal_preset',
  }),
  namesInColumn<'studio_panels', Panel>({
    table: 'studio_panels',
    key: ['id'],
    column: 'state',
    follow: (panel, move) => ({ ...panel, draft: followInDraft(panel.draft, move) }),
  }),
  namesInColumn<'studio_runs', EndlessOrder>({
    table: 'studio_runs',
    key: ['owner_id'],
    column: 'order',
    follow: (order, move) => ({ ...order, selection: followInSelection(order.selection, move) }),
  }),
];

function followInDraft(draft: Picks, move: Move): Picks {
  const picks = Object.entries(followInSelection(draft.picks, move)).map(([slot, names]) => [
    slot,
    names && [names].flat(),
  ]);
  return { ...draft, picks: Object.fromEntries(picks), words: followInSelection(draft.words, move) };
}
