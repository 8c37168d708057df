import type { VNode } from 'preact';
import { useId, useLayoutEffect, useRef, useState } from 'preact/hooks';
import { useAsync, useDebounced } from '../../../lib/load.js';
import { Badge, Button, Field } from '../../../ui/index.js';
import { asPromptText, isTag, suggestTags, useDoubts } from './tag-index.js';
import './tag-field.css';

interface TagFieldProps {
  label: string;
  value: string;
  hint?: string;
  onChange(value: string): void;
}

/** Prompt text, with completion of the tag at the caret and a mark for each tag that the index lacks. */
export function TagField({ label, value, hint, onChange }: TagFieldProps): VNode {
  const box = useRef<HTMLTextAreaElement>(null);
  const nextCaret = useRef<number | undefined>(undefined);
  const listId = useId();
  const [caret, setCaret] = useState<number | undefined>(undefined);
  const [active, setActive] = useState(-1);
  const partial = /[^,\n]*$/.exec(value.slice(0, caret ?? 0).slice(-200))?.[0].replace(/^[\s([]+/, '') ?? '';
  const asked = useDebounced(partial, 120);
  const found = useAsync(isTag(asked) ? asked : undefined, () => suggestTags(asked));
  const offers = (asked === partial && found.data) || [];
  const doubts = useDoubts(value).filter(({ tag }) => tag !== partial.trim());

  useLayoutEffect(() => {
    if (nextCaret.current !== undefined) box.current?.setSelectionRange(nextCaret.current, nextCaret.current);
    nextCaret.current = undefined;
  });

  function complete(name: string): void {
    const head = value.slice(0, (caret ?? 0) - partial.length) + asPromptText(name);
    nextCaret.current = head.length;
    onChange(head + value.slice(caret).replace(/^[^,\n:)\]]*/, ''));
    setCaret(undefined);
  }

  function onKeyDown(event: KeyboardEvent): void {
    if (offers.length === 0 || event.isComposing) return;
    const chosen = offers[active];
    if (event.key === 'ArrowDown') setActive((active + 1) % offers.length);
    else if (event.key === 'ArrowUp') setActive((active < 1 ? offers.length : active) - 1);
    else if (chosen && ['Enter', 'Tab'].includes(event.key)) complete(chosen.name);
    else {
      if (['Escape', 'ArrowLeft', 'ArrowRight', 'Home', 'End'].includes(event.key)) setCaret(undefined);
      return;
    }
    event.preventDefault();
  }

  function replace(tag: string, better: string): void {
    const parts = value.split(/([,\n])/);
    onChange(parts.map((part) => (part.trim() === tag ? part.replace(tag, () => better) : part)).join(''));
    box.current?.focus();
  }

  return (
    <Field label={label} hint={hint}>
      {(control) => (
        <div class="library-tags">
          <textarea
            {...control}
            ref={box}
            rows={1}
            value={value}
            spellcheck={false}
            autocapitalize="off"
            aria-autocomplete="list"
            aria-controls={offers.length > 0 ? listId : undefined}
            aria-activedescendant={offers[active] ? `${listId}-${active}` : undefined}
            onKeyDown={onKeyDown}
            onBlur={() => setCaret(undefined)}
            onClick={() => setCaret(undefined)}
            onInput={({ currentTarget }) => {
              onChange(currentTarget.value);
              setCaret(currentTarget.selectionStart);
              setActive(-1);
            }}
          />
          {offers.length > 0 && (
            <div id={listId} role="listbox" aria-label="Suggested tags">
              {offers.map(({ name, post_count }, at) => (
                <div
                  key={name}
                  id={`${listId}-${at}`}
                  role="option"
                  tabIndex={-1}
                  aria-selected={at === active}
                  onMouseDown={(event) => {
                    event.preventDefault();
                    complete(name);
                  }}
                >
                  {asPromptText(name)} <small class="muted">{post_count.toLocaleString('en')}</small>
                </div>
              ))}
            </div>
          )}
          {doubts.length > 0 && (
            <div class="row">
              {doubts.map(({ tag, reason, better }) => (
                <span key={tag}>
                  <Badge tone="warn">{`${reason}: ${tag}`}</Badge>
                  {better && <Button small kind="quiet" onClick={() => replace(tag, better)}>{`Use ${better}`}</Button>}
                </span>
              ))}
            </div>
          )}
        </div>
      )}
    </Field>
  );
}
