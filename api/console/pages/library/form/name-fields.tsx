import type { VNode } from 'preact';
import type { ModelView } from '../../../../routes/models/view.js';
import { ApiError, api, withQuery } from '../../../lib/api.js';
import { useAsync, useDebounced, useLoad, usePaged } from '../../../lib/load.js';
import { TextField, type TextFieldProps } from '../../../ui/index.js';
import { choiceOf, type Kind, LIBRARY, type Listing, urlOf } from '../shapes.js';

const MOST_CHECKED = 20;
const SUGGESTED = 20;
/** These name no one thing. */
const KEYWORD = /^(random|none|default|(pool|cycle):.*)$/i;

/** Those of the names that the API does not find, once they have stopped changing. */
function useUnknown(names: string[], urlOfName: (name: string) => string): string[] {
  const checked = names.filter((name) => name && !KEYWORD.test(name)).slice(0, MOST_CHECKED);
  const key = useDebounced(JSON.stringify(checked), 400);
  const isUnknown = (error: unknown): boolean => error instanceof ApiError && [400, 404].includes(error.status);
  const { data = [] } = useAsync(key, (signal) =>
    Promise.all(
      (JSON.parse(key) as string[]).map((name) =>
        api.get(urlOfName(name), { signal }).then(
          () => [],
          (error: unknown) => (isUnknown(error) ? [name] : []),
        ),
      ),
    ),
  );
  return data.flat().filter((name) => names.includes(name));
}

function warningOf(unknown: string[], what: string): string | undefined {
  return unknown.length > 0
    ? `There is no ${what} called ${unknown.map((name) => `"${name}"`).join(' or ')}.`
    : undefined;
}

/** Names entries of the library. `own` are further names that count, as a character's own outfits. */
export function ReferenceField({ kind, own = [], ...field }: TextFieldProps & { kind: Kind; own?: string[] }): VNode {
  const query = useDebounced(field.value.slice(0, 200));
  const { data } = useLoad<Listing>(
    field.rows ? undefined : withQuery(`${LIBRARY}/${kind}s`, { query, limit: SUGGESTED }),
  );
  const isOwn = (name: string): boolean => own.some((each) => each.toLowerCase() === name.toLowerCase());
  const names = field.value.split(field.rows ? '\n' : ',').map((name) => name.trim());
  // A checkpoint needs no entry.
  const checked = kind === 'checkpoint' ? [] : names.filter((name) => !isOwn(name));
  const unknown = useUnknown(checked, (slug) => urlOf({ kind, slug }));
  const suggestions = [...own, ...(data?.items.map(choiceOf) ?? [])];
  return <TextField {...field} suggestions={suggestions} warning={warningOf(unknown, kind)} />;
}

/** Takes a LoRA's file or the name on its card. With `several`, commas separate them and each may have a weight. */
export function LoraField({ several, ...field }: TextFieldProps & { several?: boolean }): VNode {
  const cut = several ? field.value.lastIndexOf(',') + 1 : 0;
  const earlier = cut > 0 ? `${field.value.slice(0, cut)} ` : '';
  const query = useDebounced(field.value.slice(cut).trim().slice(0, 200));
  const { data = [] } = usePaged<ModelView>(withQuery('/api/v1/models', { type: 'lora', query, limit: SUGGESTED }));
  // Of several, the prompt's preview tells what is unknown.
  const unknown = useUnknown(several ? [] : [field.value.trim()], (name) =>
    withQuery('/api/v1/models/find', { type: 'lora', name }),
  );
  const suggestions = data.map(({ name, display_name }) => ({ value: earlier + name, label: display_name }));
  return <TextField {...field} suggestions={suggestions} warning={warningOf(unknown, 'LoRA')} />;
}
