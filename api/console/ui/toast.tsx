import type { VNode } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { Store, useStore } from '../lib/store.js';

interface Toast {
  id: number;
  text: string;
  tone: 'good' | 'bad';
}

const SHOWN_MS = { good: 4000, bad: 10_000 };
const toasts = new Store<Toast[]>([]);
let lastId = 0;

export function toast(text: string, tone: Toast['tone'] = 'good'): void {
  const id = ++lastId;
  const kept = toasts.value.filter((each) => each.text !== text && each.tone === tone);
  toasts.set([...kept.slice(-2), { id, text, tone }]);
  setTimeout(() => toasts.set(toasts.value.filter((each) => each.id !== id)), SHOWN_MS[tone]);
}

/** So that an earlier success does not stand beside a failure. */
export function clearToasts(): void {
  toasts.set([]);
}

export function Toasts(): VNode {
  const shown = useStore(toasts);
  const host = useRef<HTMLDivElement>(null);
  const newest = shown.at(-1)?.id;
  useLayoutEffect(() => {
    // Showing it anew lifts it above a dialog that has opened since.
    if (newest) host.current?.togglePopover(false);
    host.current?.togglePopover(true);
  }, [newest]);
  return (
    <div class="toasts" popover="manual" role="status" ref={host}>
      {shown.map(({ id, text, tone }) => (
        <p key={id} class={`toast ${tone}`}>
          {text}
        </p>
      ))}
    </div>
  );
}
