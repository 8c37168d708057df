import type { ComponentChildren, VNode } from 'preact';

/** Names and values, without those that have no value. */
export function Facts({ of: facts }: { of: Record<string, ComponentChildren> }): VNode {
  return (
    <dl class="gallery-facts">
      {Object.entries(facts)
        .filter(([, value]) => value || value === 0)
        .map(([name, value]) => (
          <div key={name}>
            <dt class="muted">{name}</dt>
            <dd>{value}</dd>
          </div>
        ))}
    </dl>
  );
}

export function Part({ title, children }: { title: string; children: ComponentChildren }): VNode {
  return (
    <section class="stack tight">
      <h3>{title}</h3>
      {children}
    </section>
  );
}

export function Prompt({ title, text }: { title: string; text: string | null }): VNode | null {
  if (!text) return null;
  return (
    <Part title={title}>
      <pre>{text}</pre>
    </Part>
  );
}
