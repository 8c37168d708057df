import type { ComponentChildren, VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { relativeTime } from '../lib/format.js';
import { Icon } from './icon.js';

export type Tone = 'neutral' | 'good' | 'warn' | 'bad' | 'accent';

interface Titled {
  title: string;
  actions?: ComponentChildren;
  children?: ComponentChildren;
}

/** The frame of every page. It also names the browser's tab. */
export function Page(props: Titled & { lead?: ComponentChildren; back?: { href: string; label: string } }): VNode {
  const { title, lead, back, actions, children } = props;
  useEffect(() => {
    document.title = `${title} · Troupe`;
  }, [title]);
  return (
    <div class="page">
      <header class="page-head">
        <div>
          {back && (
            <a class="back" href={back.href}>
              <Icon name="left" />
              {back.label}
            </a>
          )}
          <h1>{title}</h1>
          {lead && <p class="muted">{lead}</p>}
        </div>
        {actions && <div class="row">{actions}</div>}
      </header>
      {children}
    </div>
  );
}

export function Panel({ title, actions, children }: Titled): VNode {
  return (
    <section class="panel">
      <div class="row between">
        <h2>{title}</h2>
        {actions && <div class="row">{actions}</div>}
      </div>
      {children}
    </section>
  );
}

export function Badge({ tone = 'neutral', children }: { tone?: Tone; children: ComponentChildren }): VNode {
  return <span class={`badge ${tone}`}>{children}</span>;
}

/** Marks a link behind which something waits. */
export function Waiting({ what }: { what: string }): VNode {
  return <span class="waiting" role="img" aria-label={`(${what})`} title={what} />;
}

export interface Tab {
  href: string;
  label: ComponentChildren;
  current: boolean;
}

/** Tabs are links, so that each can be bookmarked. */
export function Tabs({ label, tabs }: { label: string; tabs: Tab[] }): VNode {
  return (
    <nav class="tabs" aria-label={label}>
      {tabs.map((tab) => (
        <a key={tab.href} href={tab.href} aria-current={tab.current ? 'page' : undefined}>
          {tab.label}
        </a>
      ))}
    </nav>
  );
}

export function CardGrid({ children }: { children: ComponentChildren }): VNode {
  return <ul class="card-grid">{children}</ul>;
}

export interface CardProps {
  title: string;
  href: string;
  image?: string | null;
  dimmed?: boolean;
  blurred?: boolean;
  keepScroll?: boolean;
  /** Lies over the picture's corner, outside the link: a checkbox or a badge. */
  corner?: ComponentChildren;
  children?: ComponentChildren;
}

export function Card({ title, href, image, dimmed, blurred, keepScroll, corner, children }: CardProps): VNode {
  const [broken, setBroken] = useState<string | undefined>(undefined);
  return (
    <li class="card">
      <a href={href} data-keep-scroll={keepScroll || undefined}>
        <span
          class={`card-picture${dimmed ? ' dimmed' : ''}${blurred ? ' blurred' : ''}`}
          data-initial={[...title][0]}
          aria-hidden="true"
        >
          {image && image !== broken && <img loading="lazy" src={image} alt="" onError={() => setBroken(image)} />}
        </span>
        <span class="card-title">{title}</span>
      </a>
      {corner && <div class="card-corner">{corner}</div>}
      {children && <div class="card-notes">{children}</div>}
    </li>
  );
}

export interface TableProps<T> {
  label: string;
  rows: readonly T[];
  keyOf(row: T): string;
  /** By heading. The column `Actions` sits at the right and shows none. */
  columns: Record<string, (row: T) => ComponentChildren>;
}

/** On a phone each row becomes a block, with its headings beside the values. */
export function Table<T>({ label, rows, keyOf, columns }: TableProps<T>): VNode {
  return (
    <table class="table" aria-label={label}>
      <thead>
        <tr>
          {Object.keys(columns).map((heading) => (
            <th key={heading} scope="col">
              <span class={heading === 'Actions' ? 'unseen' : undefined}>{heading}</span>
            </th>
          ))}
        </tr>
      </thead>
      <tbody>
        {rows.map((row) => (
          <tr key={keyOf(row)}>
            {Object.entries(columns).map(([heading, cell]) => (
              <td key={heading} data-heading={heading}>
                <div>{cell(row)}</div>
              </td>
            ))}
          </tr>
        ))}
      </tbody>
    </table>
  );
}

export function Time({ at }: { at: string | number }): VNode {
  const date = new Date(at);
  return (
    <time dateTime={date.toISOString()} title={date.toLocaleString()}>
      {relativeTime(at)}
    </time>
  );
}
