import { useLayoutEffect } from 'preact/hooks';
import type { Query } from './api.js';
import { Store, useStore } from './store.js';

export interface PageProps {
  /** The decoded parts of the address, named as in shell/sections.ts. */
  params: Record<string, string | undefined>;
}

const address = new Store(new URL(location.href));
const guards = new Set<object>();

/** Asks first if anything on the page is unsaved. */
export function mayDiscard(): boolean {
  return guards.size === 0 || confirm('Leave without saving your changes?');
}

function mayLeave(to: URL): boolean {
  return to.pathname === address.value.pathname || mayDiscard();
}

/** `force` passes a leave guard, as after saving. `keepScroll` suits a dialog that has an address. */
export function navigate(to: string, { replace = false, force = false, keepScroll = false } = {}): void {
  const url = new URL(to, location.href);
  if (!force && !mayLeave(url)) return;
  history[replace || url.href === location.href ? 'replaceState' : 'pushState'](null, '', url);
  if (!keepScroll && url.pathname !== address.value.pathname) scrollTo(0, 0);
  address.set(url);
}

export function useAddress(): URL {
  return useStore(address);
}

/** The address's query, and a function that changes some of it. An empty value removes its name. */
export function useQuery(): [Record<string, string | undefined>, (changes: Query) => void] {
  return [Object.fromEntries(useAddress().searchParams), changeQuery];
}

function changeQuery(changes: Query): void {
  const url = new URL(location.href);
  for (const [name, value] of Object.entries(changes)) {
    if ((value ?? '') === '') url.searchParams.delete(name);
    else url.searchParams.set(name, String(value));
  }
  navigate(url.href, { replace: true });
}

/** Asks before the page is left, while it holds unsaved work. */
export function useLeaveGuard(isDirty: boolean): void {
  useLayoutEffect(() => {
    if (!isDirty) return undefined;
    const guard = {};
    guards.add(guard);
    return () => void guards.delete(guard);
  }, [isDirty]);
}

/** Makes plain links move within the page. One with `target` or `download` is left to the browser. */
export function followLinks(): void {
  addEventListener('popstate', () => {
    const url = new URL(location.href);
    if (mayLeave(url)) address.set(url);
    else history.pushState(null, '', address.value);
  });
  addEventListener('beforeunload', (event) => {
    if (guards.size > 0) event.preventDefault();
  });
  addEventListener('click', (event) => {
    const link = event.target instanceof Element ? event.target.closest('a') : null;
    if (!link || event.defaultPrevented || event.metaKey || event.ctrlKey || event.shiftKey || event.altKey) return;
    if (link.origin !== location.origin || link.target || link.hash || link.hasAttribute('download')) return;
    if (link.pathname.startsWith('/api/')) return;
    event.preventDefault();
    navigate(link.href, { keepScroll: link.hasAttribute('data-keep-scroll') });
  });
}
