import { withoutExtension } from '../../base/common/model-names.js';
import type { Graph } from '../client/graph.js';
import { isAmong, isLink, type Site, sitesFeeding, sitesOf, upstreamOf, valueAt } from './links.js';
import { hasPlaceholder } from './placeholders.js';
import { surveyGraph } from './survey.js';

/** All the text in a graph, by what it does to the picture. */
export interface Wording {
  positive: string[];
  negative: string[];
  loras: { name: string; weight: number }[];
  /** Every other model file. */
  models: string[];
}

/** Nodes are of any make, so a text counts as positive unless it is known to be something else. */
export function wordingOf(graph: Graph, output: string): Wording {
  const survey = surveyGraph(graph, output);
  const positives = survey.allPositive.flatMap((site) => sitesFeeding(graph, site));
  const isNegative = (site: Site): boolean =>
    !isAmong(positives, site) &&
    (isAmong(survey.negative, site) ||
      (!isLink(valueAt(graph, site)) &&
        (/^neg|_neg/i.test(site.input) || hasPlaceholder(graph, 'NEGATIVE_PROMPT', [site]))));
  const drawn = new Set(upstreamOf(graph, output, (site) => !isNegative(site)));
  const wording: Wording = { positive: [], negative: [], loras: [], models: [] };

  function sort(key: string, value: unknown, beside: Record<string, unknown>, texts: string[]): void {
    if (typeof value === 'string') {
      const isFile = withoutExtension(value) !== value && !value.includes(',');
      if (isFile && /lora/i.test(key)) wording.loras.push({ name: value, weight: weightIn(beside) });
      else (isFile && /name|model/i.test(key) ? wording.models : texts).push(value);
    } else if (typeof value === 'object' && value !== null && !isLink(value)) {
      const nested = value as Record<string, unknown>;
      // LoRA stacks keep the rows that are switched off.
      if (nested.on === false || nested.active === false) return;
      for (const [inner, item] of Object.entries(nested)) sort(`${key}.${inner}`, item, nested, texts);
    }
  }

  for (const site of sitesOf(graph).filter(({ node }) => node !== output)) {
    const texts = drawn.has(site.node) && !isNegative(site) ? wording.positive : wording.negative;
    sort(site.input, valueAt(graph, site), graph[site.node]?.inputs ?? {}, texts);
  }
  return wording;
}

function weightIn({ strength_model, strength }: Record<string, unknown>): number {
  const weight = strength_model ?? strength;
  return typeof weight === 'number' ? weight : 1;
}
