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
  'VAE',
  'CLIP_SKIP',
] as const;

export type Placeholder = (typeof PLACEHOLDERS)[number];
export type PlaceholderValues = Partial<Record<Placeholder, string | number>>;

/** SillyTavern writes these between percent signs, as the whole value of an input. */
const SILLY_TAVERN = new Map<string, Placeholder>([
  ['%prompt%', 'POSITIVE_PROMPT'],
  ['%negative_prompt%', 'NEGATIVE_PROMPT'],
  ['%seed%', 'SEED'],
  ['%width%', 'WIDTH'],
  ['%height%', 'HEIGHT'],
  ['%steps%', 'STEPS'],
  ['%scale%', 'CFG'],
  ['%sampler%', 'SAMPLER'],
  ['%scheduler%', 'SCHEDULER'],
  ['%model%', 'CHECKPOINT'],
  ['%denoise%', 'DENOISE'],
  ['%vae%', 'VAE'],
  ['%clip_skip%', 'CLIP_SKIP'],
]);
/** It gives a picture as text, to a custom node that decodes it. */
const SILLY_TAVERN_PICTURE = /^%(?:char|user)_avatar%$/;

const MARK = /\{\{ ?(\w+) ?\}\}/g;
const LONE_MARK = new RegExp(`^${MARK.source}$`);

export function mark(name: Placeholder): string {
  return `{{${name}}}`;
}

/** A copy of the graph with Troupe's placeholders for SillyTavern's, and nothing in a node but its class and inputs. */
export function withOwnPlaceholders(graph: Graph): Graph {
  const translate = (value: unknown): unknown => {
    if (typeof value !== 'string') return structuredClone(value);
    const name = SILLY_TAVERN.get(value);
    return name ? mark(name) : value.replace(/%(?:negative_)?prompt%/g, (written) => String(translate(written)));
  };
  const nodes = Object.entries(graph).map(([id, { class_type, inputs }]) => {
    if (Object.values(inputs).some((value) => typeof value === 'string' && SILLY_TAVERN_PICTURE.test(value))) {
      return [id, { class_type: 'LoadImage', inputs: { image: mark('INPUT_IMAGE') } }];
    }
    const translated = Object.entries(inputs).map(([input, value]) => [input, translate(value)]);
    return [id, { class_type, inputs: Object.fromEntries(translated) }];
  });
  return Object.fromEntries(nodes);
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
