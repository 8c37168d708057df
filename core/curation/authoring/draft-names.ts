import { followModel } from '../../library/renames/model-text.js';
import type { Move } from '../../library/renames/move.js';
import { namesInColumn } from '../../library/renames/names-in-column.js';
import type { StoredNames } from '../../library/renames/renames.js';
import { followInSelection } from '../../library/renames/slots.js';
import type { DraftRequest } from './draft-request.js';
import type { NewEntry } from './judge.js';

export const DRAFT_NAMES: StoredNames[] = [
  namesInColumn<'drafts', DraftRequest>({ table: 'drafts', key: ['id'], column: 'request', follow: followInRequest }),
  namesInColumn<'drafts', NewEntry[]>({
    table: 'drafts',
    key: ['id'],
    column: 'entries',
    follow: (entries, move) => entries.map((entry) => ({ ...entry, data: followInData(entry, move) })),
  }),
];

function followInRequest(request: DraftRequest, { from, to }: Move): DraftRequest {
  const { kind, model, look, transfer } = request;
  const moved = (ofKind: string, name: string | undefined): string | undefined =>
    name && ofKind === from.kind && ofKind === to.kind && from.isNamedBy(name) ? to.id : name;
  return {
    ...request,
    model: moved(kind === 'checkpoint' ? kind : 'lora', model),
    look: moved('look', look),
    transfer: transfer && { ...transfer, slug: moved(transfer.kind, transfer.slug) ?? transfer.slug },
  };
}

function followInData({ kind, data }: NewEntry, move: Move): NewEntry['data'] {
  const { from, to } = move;
  // A preset's lists and objects mean what a selection's do not, and an LLM writes neither.
  const isPlainSlot = kind === 'preset' && from.kind === to.kind && typeof data[from.kind] === 'string';
  if (isPlainSlot) return followInSelection(data, move);
  const isOwn = kind === 'checkpoint' && from.kind === kind && from.isNamedBy(String(data.checkpoint_path));
  return isOwn ? { ...data, checkpoint_path: to.id } : followModel(data, move);
}
