import { listOf } from '../../base/common/loose.js';
import type { Kind } from '../entries/kinds.js';
import { takesSeveral } from '../entries/links.js';
import { followModel } from './model-text.js';
import type { Move } from './move.js';

type Slots = Partial<Record<Kind, unknown>>;

/** A selection, or anything with its keys, after the move. What has no room in its new kind's slot stays as it was. */
export function followInSelection<T extends object>(selection: T, move: Move): T {
  const slots: Slots = selection;
  const { from, to } = move;
  if (!isKind(from.kind) || !isKind(to.kind)) return followModel(selection, move);
  const isList = (text: string): boolean => takesSeveral(from.kind as Kind) && !from.isOneName(text);
  const written = slots[from.kind];
  const names = listOf(written).flatMap((text) => (isList(text) ? listOf(text.split(',')) : text));
  if (!names.some(from.isNamedBy)) return selection;

  // A list stays a list, and text stays text unless a name's own comma would split it.
  const spelled = (list: string[]): string | string[] | undefined => {
    if (list.length === 0) return undefined;
    const needsList = Array.isArray(written) || (list.length > 1 && list.some((name) => name.includes(',')));
    return needsList ? list : list.join(', ');
  };
  if (from.kind === to.kind) {
    return { ...selection, [to.kind]: spelled(names.map((name) => (from.isNamedBy(name) ? to.id : name))) };
  }
  const there = listOf(slots[to.kind]).filter((name) => name.toLowerCase() !== 'none');
  // A second character or outfit would put somebody new into the picture.
  const joins = takesSeveral(to.kind) && to.kind !== 'character' && to.kind !== 'outfit';
  if (there.length > 0 && !joins) return selection;
  return {
    ...selection,
    [from.kind]: spelled(names.filter((name) => !from.isNamedBy(name))),
    [to.kind]: joins ? spelled([...there, to.id]) : to.id,
  };
}

function isKind(kind: Move['from']['kind']): kind is Kind {
  return kind !== 'lora' && kind !== 'embedding';
}
