import type { Graph } from '../client/graph.js';
import { isLink, type Site, sitesOf, valueAt } from './links.js';

export const PLACEHOLDERS = [
  'POSITIVE_PROMPT',
  'NEGATIVE_PROMPT',
  'FACE_PROMPT',
  'HAND_PROMPT',
  'SEED',
  'WIDTH',
  'HEIGHT',
  'STEPS',
  'CFG',
  'SAMPLER',
  'SCHEDULER',
  'CHECKPOINT',
  'INPUT_IMAGE',
  'MASK_IMAGE',
  'DENOISE',
] as const;

export type Placeholder = (typeof PLACEHOLDERS)[number];
export type PlaceholderValues = Partial<Record<Placeholder, string | number>>;

const MARK = /\{\{ ?(\w+) ?\}\}/g;
const LONE_MARK = new RegExp(`^${MARK.source}$`);

export function mark(name: Placeholder): string {
  return `{{${name}}}`;
}

export function isPlaceholder(name: string): name is Placeholder {
  return PLACEHOLDERS.some((known) => known === name);
}

/** Every text in an input's value, which some nodes nest. */
export function textsIn(value: unknown): string[] {
  if (typeof value === 'string') return [value];
  return typeof value === 'object' && value !== null && !isLink(value) ? Object.values(value).flatMap(textsIn) : [];
}

/** The names between double braces, as written. */
export function marksIn(value: unknown): string[] {
  return textsIn(value).flatMap((text) => [...text.matchAll(MARK)].map(([, name = '']) => name));
}

export function hasPlaceholder(graph: Graph, name: Placeholder, sites: readonly Site[] = sitesOf(graph)): boolean {
  return sites.some((site) => marksIn(valueAt(graph, site)).some((written) => written.toUpperCase() === name));
}

/** One pass, so what is filled in is never read again. A placeholder that stands alone keeps its value's type. */
export function fillPlaceholders(value: unknown, values: PlaceholderValues): unknown {
  const lookUp = (written: string): string | number | undefined => {
    const name = written.toUpperCase();
    return isPlaceholder(name) ? values[name] : undefined;
  };
  if (typeof value === 'string') {
    const alone = lookUp(LONE_MARK.exec(value.trim())?.[1] ?? '');
    return alone ?? value.replace(MARK, (whole, name: string) => String(lookUp(name) ?? whole));
  }
  if (typeof value !== 'object' || value === null || isLink(value)) return value;
  if (Array.isArray(value)) return value.map((item) => fillPlaceholders(item, values));
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, fillPlaceholders(item, values)]));
}
