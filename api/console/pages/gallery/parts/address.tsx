import type { ComponentChildren, VNode } from 'preact';
import { useState } from 'preact/hooks';
import { withQuery } from '../../../lib/api.js';
import { type Paged, useDebounced, usePaged } from '../../../lib/load.js';
import { navigate, useQuery } from '../../../lib/router.js';
import { Button, Checkbox, Empty, TextField, type TextFieldProps } from '../../../ui/index.js';

/** A list that follows the named filters of the address. Its other names are not the API's business. */
export function useFiltered<T>(url: string, names: readonly string[]): Paged<T> {
  const [query] = useQuery();
  const filters = Object.fromEntries(names.map((name) => [name, query[name]?.trim()]));
  return usePaged<T>(useDebounced(withQuery(url, filters)));
}

/** The address of a list, or of one of its items, with today's filters and without the last item's task. */
export function addressOf(list: string, id?: string): string {
  const { item_task: _, ...query } = Object.fromEntries(new URLSearchParams(location.search));
  return withQuery(id ? `${list}/${encodeURIComponent(id)}` : list, query);
}

/** A dialog has asked about what was typed in it by now. */
export function showItem(list: string, id?: string): void {
  navigate(addressOf(list, id), { replace: true, keepScroll: true, force: true });
}

export function TextFilter({ name, ...props }: Omit<TextFieldProps, 'value' | 'onChange'> & { name: string }): VNode {
  const [query, change] = useQuery();
  return <TextField {...props} value={query[name] ?? ''} onChange={(value) => change({ [name]: value })} />;
}

export function SwitchFilter({ name, label }: { name: string; label: string }): VNode {
  const [query, change] = useQuery();
  return (
    <Checkbox label={label} value={query[name] === 'true'} onChange={(isOn) => change({ [name]: isOn || null })} />
  );
}

interface FiltersProps {
  /** The filters that `more` holds. */
  tucked?: readonly string[];
  more?: ComponentChildren;
  children: ComponentChildren;
}

export function Filters({ tucked = [], more, children }: FiltersProps): VNode {
  const [query] = useQuery();
  const [choice, choose] = useState<boolean | undefined>(undefined);
  const set = tucked.filter((name) => query[name]).length;
  const isOpen = choice ?? set > 0;
  return (
    // Emptying the last field must not fold it away under the cursor.
    <search class="stack gallery-filters" onInputCapture={() => choose(isOpen)}>
      <div class="toolbar">
        {children}
        {more && (
          <Button icon="sliders" pressed={isOpen} onClick={() => choose(!isOpen)}>
            More filters{set > 0 && ` (${set})`}
          </Button>
        )}
      </div>
      {isOpen && <div class="panel gallery-more">{more}</div>}
    </search>
  );
}

/** For an empty list: says so if filters are the cause, and otherwise shows its children. */
export function NoMatch(props: { what: string; filters: readonly string[]; children: VNode }): VNode {
  const [query, change] = useQuery();
  if (!props.filters.some((name) => query[name])) return props.children;
  return (
    <Empty icon="search" title={`No ${props.what} matches`}>
      <Button onClick={() => change(Object.fromEntries(props.filters.map((name) => [name, null])))}>
        Clear the filters
      </Button>
    </Empty>
  );
}
