import type { Recipe } from '../recipe.js';
import { countOf, hashOf, nameOf, numberOf, seedOf, sizeOf, textOf } from '../values.js';

export function readParameters(text: string): Recipe | undefined {
  const at = text.lastIndexOf('Steps: ');
  if (at < 0) return undefined;
  const pairs = [...text.slice(at).matchAll(/([\w ]{1,60}): ("[^"]*"|[^,]*)/g)];
  const settings = Object.fromEntries(pairs.map(([, key = '', value]) => [key.trim().toLowerCase(), value]));
  const [positive, negative] = text.slice(0, at).split('Negative prompt:');
  return {
    generator: 'a1111',
    positive: textOf(positive),
    negative: textOf(negative),
    seed: seedOf(settings.seed),
    steps: countOf(settings.steps),
    cfg: numberOf(settings['cfg scale']),
    sampler: nameOf(settings.sampler),
    ...sizeOf(settings.size),
    model: { name: nameOf(settings.model), hash: hashOf(settings['model hash']) },
    loras: [...text.matchAll(/<lora:([^:<>]+):([\d.-]+)>/g)].map(([, name, weight]) => ({
      name,
      weight: numberOf(weight) ?? 1,
    })),
  };
}
