import { UserError } from '../../base/common/errors.js';
import { objectOf, textOf } from '../../base/common/loose.js';
import { matchModelName, pathKey, spellingsOf } from '../../base/common/model-names.js';
import { phrase } from '../../base/i18n/phrases.js';
import { type Need, splitNeed } from '../../comfy/client/inventory.js';
import type { Catalogue } from '../../library/entries/catalogue.js';
import type { Entry } from '../../library/entries/entry.js';
import type { Named } from '../../library/renames/move.js';
import type { ModelLists } from '../prompt/model-lists.js';
import type { PlannedEntry, RenderPlan } from '../prompt/plan.js';
import type { GuildSettings, HideableKind } from './settings-schema.js';

/** What a server's `hidden` and `visible` lists leave on show. */
export interface Visibility {
  /** An entry is hidden along with its LoRA, since it could not be rendered. */
  showsEntry(entry: Entry): boolean;
  showsLora(file: string): boolean;
  showsCheckpoint(file: string): boolean;
  /** `needs` include the models that a custom workflow loads by itself. */
  assertShown(plan: RenderPlan, needs: readonly Need[]): void;
}

/** By kind. A pattern with a * is kept as the pieces between its stars. */
type Patterns = Map<string, { exact: Set<string>; starred: string[][] }>;

type Spelled = Pick<Named, 'kind' | 'spellings'>;

const compiled = new WeakMap<readonly string[], Patterns>();

export function visibilityOf(settings: GuildSettings, catalogue: Catalogue, models?: ModelLists): Visibility {
  const [hidden, visible] = [compile(settings.hidden), compile(settings.visible)];

  function shows(kind: HideableKind, namesOf: () => string[]): boolean {
    if (!hidden.has(kind) && !visible.has(kind)) return true;
    return isShown(settings, { kind, spellings: namesOf() });
  }

  const fileOf = (name: string, list: keyof ModelLists): string =>
    matchModelName(name, models?.[list] ?? [])[0] ?? name;
  const showsLora = (file: string): boolean => shows('lora', () => spellingsOf(fileOf(file, 'loras')));
  const showsNamed = ({ kind, id, slug, name }: PlannedEntry): boolean =>
    shows(kind, () => [id, slug, name, ...(kind === 'checkpoint' ? spellingsOf(fileOf(id, 'checkpoints')) : [])]);
  const showsCheckpoint = (file: string): boolean =>
    shows('checkpoint', () => {
      const spellings = spellingsOf(file);
      const entries = spellings.flatMap((spelling) => catalogue.find('checkpoint', spelling) ?? []);
      return [...spellings, ...entries.flatMap(({ slug, name }) => [slug, name])];
    });

  return {
    showsLora,
    showsCheckpoint,
    showsEntry(entry): boolean {
      if (hidden.size + visible.size === 0) return true;
      const lora = textOf(objectOf(entry.data.lora).lora_name);
      return showsNamed(entry) && (!lora || showsLora(lora));
    },
    assertShown(plan, needs): void {
      if (hidden.size + visible.size === 0) return;
      const isHidden = ([category, file]: [string, string]): boolean =>
        category === 'LoRA' ? !showsLora(file) : category === 'checkpoint' && !showsCheckpoint(file);
      // Until a server answers, a plan may have no checkpoint.
      const models = needs.filter((need) => need !== 'checkpoint:null').map(splitNeed);
      const name = plan.entries.find((entry) => !showsNamed(entry))?.name ?? models.find(isHidden)?.[1];
      if (name !== undefined) throw new UserError('forbidden', phrase('admit.hidden', { name }));
    },
  };
}

export function isShown({ hidden, visible }: GuildSettings, named: Spelled): boolean {
  return !isListed(hidden, named) && (!listsKind(visible, named.kind) || isListed(visible, named));
}

export function isListed(list: readonly string[], { kind, spellings }: Spelled): boolean {
  const ofKind = compile(list).get(kind);
  if (!ofKind) return false;
  const { exact, starred } = ofKind;
  return spellings.map(pathKey).some((name) => exact.has(name) || starred.some((pieces) => fits(pieces, name)));
}

export function listsKind(list: readonly string[], kind: Named['kind']): boolean {
  return compile(list).has(kind);
}

function compile(list: readonly string[]): Patterns {
  const cached = compiled.get(list);
  if (cached) return cached;
  const patterns: Patterns = new Map();
  for (const line of list.map(pathKey)) {
    const colon = line.indexOf(':');
    const [kind, name] = [line.slice(0, colon), line.slice(colon + 1).trim()];
    const ofKind = patterns.get(kind) ?? { exact: new Set<string>(), starred: [] };
    if (name.includes('*')) ofKind.starred.push(name.split('*'));
    else ofKind.exact.add(name);
    patterns.set(kind, ofKind);
  }
  compiled.set(list, patterns);
  return patterns;
}

/** Not a regular expression, which many stars would make slow. */
function fits(pieces: string[], name: string): boolean {
  const [first = '', last = ''] = [pieces[0], pieces.at(-1)];
  if (!name.startsWith(first)) return false;
  let from = first.length;
  for (const piece of pieces.slice(1, -1)) {
    const at = name.indexOf(piece, from);
    if (at < 0) return false;
    from = at + piece.length;
  }
  return name.length - last.length >= from && name.endsWith(last);
}
