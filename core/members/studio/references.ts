import { columnHolder } from '../../library/renames/column-holder.js';
import type { Move } from '../../library/renames/move.js';
import type { Holder } from '../../library/renames/references.js';
import { followInSelection } from '../../library/renames/slots.js';
import type { Draft } from './draft.js';
import type { EndlessOrder } from './endless.js';
import type { Panel } from './panels.js';

export const STUDIO_HOLDERS: Holder[] = [
  columnHolder<'studio_presets', Draft>({
    table: 'studio_presets',
    key: ['owner_id', 'name_key'],
    column: 'draft',
    follow: followInDraft,
    listedAs: 'personal_preset',
  }),
  columnHolder<'studio_panels', Panel>({
    table: 'studio_panels',
    key: ['id'],
    column: 'state',
    follow: (panel, move) => ({ ...panel, draft: followInDraft(panel.draft, move) }),
  }),
  columnHolder<'studio_runs', EndlessOrder>({
    table: 'studio_runs',
    key: ['owner_id'],
    column: 'order',
    follow: (order, move) => ({ ...order, selection: followInSelection(order.selection, move) }),
  }),
];

function followInDraft(draft: Draft, move: Move): Draft {
  const picks = Object.entries(followInSelection(draft.picks, move)).map(([slot, names]) => [
    slot,
    names && [names].flat(),
  ]);
  return { ...draft, picks: Object.fromEntries(picks), words: followInSelection(draft.words, move) };
}
