import type { VNode } from 'preact';
import { useName } from '../lib/names.js';

export function Member({ id }: { id: string }): VNode {
  return <span title={id}>{useName(id)}</span>;
}
