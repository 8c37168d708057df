import type { ComponentChildren, VNode } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import { messageOf } from '../lib/api.js';
import type { Loaded, Paged } from '../lib/load.js';
import { Button } from './button.js';
import { Icon, type IconName } from './icon.js';

export function Empty(props: { title: string; icon?: IconName; children?: ComponentChildren }): VNode {
  return (
    <div class="empty">
      <Icon name={props.icon ?? 'spark'} />
      <strong>{props.title}</strong>
      {props.children && <div class="muted">{props.children}</div>}
    </div>
  );
}

export function Loading(): VNode {
  return (
    <div class="loading" role="status">
      <i />
      <i />
      <i />
      <span class="unseen">Loading</span>
    </div>
  );
}

export function Failure({ error, onRetry }: { error: unknown; onRetry?(): void }): VNode {
  return (
    <div class="notice bad row between" role="alert">
      <span>{messageOf(error)}</span>
      {onRetry && (
        <Button small icon="refresh" onClick={onRetry}>
          Try again
        </Button>
      )}
    </div>
  );
}

export interface AwaitProps<T> {
  of: Pick<Loaded<T>, 'data' | 'error' | 'reload'>;
  /** Shown in place of an empty list. */
  empty?: ComponentChildren;
  children(data: T): ComponentChildren;
}

/** The loading, error and empty states of whatever a hook loads. */
export function Await<T>({ of: { data, error, reload }, empty, children }: AwaitProps<T>): VNode {
  const isEmpty = empty && Array.isArray(data) && data.length === 0;
  return (
    <>
      {error && <Failure error={error} onRetry={reload} />}
      {data === undefined ? !error && <Loading /> : isEmpty ? empty : children(data)}
    </>
  );
}

/** Goes under a paged list. It fetches the next page as it comes into view. */
export function More<T>({ of: list }: { of: Paged<T> }): VNode | null {
  const element = useRef<HTMLDivElement>(null);
  useEffect(() => {
    if (!element.current || list.error) return undefined;
    const watcher = new IntersectionObserver(([entry]) => entry?.isIntersecting && list.more(), {
      rootMargin: '400px',
    });
    watcher.observe(element.current);
    return () => watcher.disconnect();
  }, [list]);
  if (!list.hasMore) return null;
  return (
    <div class="row centre" ref={element}>
      <Button busy={list.isLoading} onClick={list.more}>
        Show more
      </Button>
    </div>
  );
}
