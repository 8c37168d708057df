import { api } from '../../lib/api.js';
import { readStored, Store, writeStored } from '../../lib/store.js';
import { type Data, textOf } from '../library/form/data.js';
import { type Kind, LIBRARY, type Named, takesSeveral, urlOf } from '../library/shapes.js';

export const SLOTS = [
  'character',
  'outfit',
  'look',
  'action',
  'scene',
  'style',
  'detailer',
  'checkpoint',
  'preset',
] as const;
const NUMBERS = ['steps', 'cfg', 'count'] as const;
export const KEYS = [...SLOTS, ...NUMBERS, 'prompt', 'negative', 'lora', 'aspect', 'seed', 'workflow'] as const;

/** A selection as the form and the address hold it: all text. */
export type Choices = Partial<Record<(typeof KEYS)[number], string>>;

export interface Extra {
  prompt?: string;
  negative?: string;
}

export function picksOf(choices: Choices, kind: Kind): string[] {
  const text = choices[kind] ?? '';
  return (takesSeveral(kind) ? text.split(',') : [text]).map((pick) => pick.trim()).filter(Boolean);
}

export function namesEntry(pick: string): boolean {
  return pick !== 'random' && pick !== 'none';
}

/** Also held here, so that the text still counts in a browser that stores nothing. */
const extras = new Map<string, Extra>();

export function extraOf(kind: Kind, pick: string): Extra {
  return extras.get(`${kind}.${pick}`) ?? readStored(`extra.${kind}.${pick}`, {});
}

export function rememberExtra(kind: Kind, pick: string, extra: Extra): void {
  extras.set(`${kind}.${pick}`, extra);
  writeStored(`extra.${kind}.${pick}`, extra);
}

/** The mix outlasts a visit to another page. */
export const lastMix = new Store<Choices>(readStored('mix', {}));

export function rememberMix(choices: Choices): void {
  lastMix.set(choices);
  writeStored('mix', choices);
}

/** What this browser remembers of an entry goes with it to its new id. */
export function followRename(kind: Kind, from: string, to: string): void {
  rememberExtra(kind, to, extraOf(kind, from));
  const picks = picksOf(lastMix.value, kind).map((pick) => (pick === from ? to : pick));
  rememberMix({ ...lastMix.value, [kind]: picks.join(',') });
}

/** What the API is asked for: the choices, with the extra text of each chosen entry. */
export function selectionOf(choices: Choices): Data {
  const added = SLOTS.flatMap((kind) => picksOf(choices, kind).map((pick) => extraOf(kind, pick)));
  const selection: Data = Object.fromEntries(KEYS.map((key) => [key, choices[key]?.trim() || undefined]));
  for (const key of ['prompt', 'negative'] as const) {
    selection[key] = textOf([choices[key], ...added.map((extra) => extra[key])]) || undefined;
  }
  for (const key of NUMBERS) selection[key] &&= Number(selection[key]);
  return JSON.parse(JSON.stringify(selection));
}

/** Presets do not nest, so the one that the selection starts from is copied in. */
export async function savePreset(name: string, { preset, ...selection }: Data): Promise<Pick<Named, 'kind' | 'slug'>> {
  const base = preset ? await api.get<Data>(urlOf({ kind: 'preset', slug: String(preset) })) : {};
  const { preset_id: _id, preset_name: _name, ...inherited } = base;
  const data: Data = { preset_name: name, ...inherited, ...selection };
  for (const key of ['prompt', 'negative', 'lora'])
    data[key] = textOf([textOf(base[key]), selection[key]]) || undefined;
  if (selection.aspect) Object.assign(data, { width: undefined, height: undefined });
  const created = await api.post<Data>(`${LIBRARY}/presets`, data);
  return { kind: 'preset', slug: textOf(created.preset_id) || name };
}
