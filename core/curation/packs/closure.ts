import { listOf, textOf } from '../../base/common/loose.js';
import { withForwardSlashes } from '../../base/common/model-names.js';
import type { Catalogue } from '../../library/entries/catalogue.js';
import type { Entry } from '../../library/entries/entry.js';
import type { Kind } from '../../library/entries/kinds.js';
import { nameOfFile } from '../../library/entries/layout.js';
import { linksOf } from '../../library/entries/links.js';
import { lookupKey } from '../../library/entries/shelf.js';
import { matchWildcards, wildcardsIn } from '../../library/entries/wildcard-names.js';
import { poolReferenceIn } from '../../planning/prompt/lora-pool.js';
import { parseLoraList, takeLoraTags } from '../../planning/prompt/lora-text.js';
import { isNone, isRandom } from '../../planning/prompt/slots.js';
import { clothesOn } from '../wardrobes/wardrobe-data.js';

/** Chosen entries with all that they need. Wildcards' files and workflows are named by their lookup keys. */
export interface Closure {
  entries: Set<Entry>;
  wildcards: Set<string>;
  workflows: Set<string>;
  loras: Set<string>;
  missing: Set<string>;
}

export function closureOf(chosen: readonly Entry[], catalogue: Catalogue): Closure {
  const closure: Closure = {
    entries: new Set(chosen),
    wildcards: new Set(),
    workflows: new Set(),
    loras: new Set(),
    missing: new Set(),
  };
  const { entries, wildcards, workflows, loras, missing } = closure;
  const drawnFrom = new Set<string>();

  function follow(kind: Kind, target: string): void {
    for (const name of catalogue.find(kind, target) ? [target] : listOf(target.split(','))) {
      const entry = catalogue.find(kind, name);
      if (entry) entries.add(entry);
      else if (!isRandom(name) && !isNone(name)) missing.add(`${kind} ${name}`);
    }
  }

  function readTexts(value: unknown, from?: string): void {
    for (const [key, text] of textsIn(value)) {
      const { rest, loras: tagged } = takeLoraTags(text);
      const named = key === 'lora_name' ? [{ name: text }] : tagged;
      for (const { name } of named) loras.add(withForwardSlashes(name));
      const names = wildcardsIn(rest).flatMap((name) => matchWildcards(name, catalogue.wildcardNames(), from));
      for (const name of names) drawnFrom.add(name);
    }
  }

  // A set's iterator also visits what is added on the way.
  for (const entry of entries) {
    const { kind, data } = entry;
    for (const link of linksOf(entry)) follow(link.kind, link.target);
    const worn = kind === 'character' ? clothesOn(entry, catalogue)?.outfit : undefined;
    if (worn) entries.add(worn);
    readTexts(data);
    if (kind === 'preset') {
      for (const { name } of parseLoraList(textOf(data.lora))) {
        if (!poolReferenceIn(name)) loras.add(withForwardSlashes(name));
      }
      const checkpoints = textsIn(data.checkpoint).flatMap(([, name]) => catalogue.find('checkpoint', name) ?? []);
      for (const checkpoint of checkpoints) entries.add(checkpoint);
    }
    const name = kind === 'preset' || kind === 'checkpoint' ? textOf(data.workflow) : '';
    const workflow = catalogue.workflow(name);
    if (workflow) {
      workflows.add(lookupKey(name).replace(/\.(?:json|png)$/, ''));
      readTexts(workflow);
    } else if (name) missing.add(`workflow ${name}`);
  }
  for (const name of drawnFrom) {
    wildcards.add(lookupKey(nameOfFile(catalogue.wildcardFile(name))));
    readTexts(catalogue.wildcard(name), name);
  }
  return closure;
}

/** Every text at any depth, with the key that it stands under. */
function textsIn(value: unknown, key = ''): [key: string, text: string][] {
  if (typeof value === 'string') return value.trim() ? [[key, value.trim()]] : [];
  if (typeof value !== 'object' || value === null) return [];
  return Object.entries(value).flatMap(([inner, child]) => textsIn(child, Array.isArray(value) ? key : inner));
}
