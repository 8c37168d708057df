import type { TaskItemView } from '../../routes/tasks.js';
import type { TaskView } from '../../task-view.js';
import { bytes, count, words } from './format.js';

type Result = Record<string, unknown>;

const TITLES: Record<string, string> = {
  'models.scan': 'Scan',
  'models.hash': 'Hash models',
  'civitai.identify': 'Identify',
  'civitai.link': 'Link to Civitai',
  'civitai.updates': 'Check for updates',
  'civitai.download': 'Download',
  'recipes.import': 'Import',
  'recipes.download': 'Get missing LoRAs',
  covers: 'Missing covers',
  sweep: 'Strengths',
};
/** What only a program can use. */
const UNTOLD = /(^|_)(id|url|path)$|^(name|title|display_name|downloaded|already_there)$/;

export function titleOf({ kind }: TaskView): string {
  return TITLES[kind] ?? words(kind);
}

/** A download that found its file already there did nothing, though its item counts as done. */
function countsOf({ done, skipped, result }: TaskView): { done: number; skipped: number; there: number } {
  const there = Number((result as Result | null)?.already_there ?? 0);
  return { done: done - there, skipped, there };
}

/** The API calls a task done once it has been through its items, whatever became of them. */
export function standingOf(task: TaskView): string {
  if (task.status !== 'done') return task.status;
  const { done } = countsOf(task);
  if (task.failed > 0) return done > 0 ? 'partly_done' : 'failed';
  return done > 0 ? 'done' : 'nothing_to_do';
}

export function tally(task: TaskView): string {
  const { total, failed } = task;
  const { done, skipped, there } = countsOf(task);
  if (!total) return '';
  const rest = [there && `${there} already there`, skipped && `${skipped} skipped`, failed && `${failed} failed`];
  return [`${done} of ${total} done`, ...rest].filter(Boolean).join(', ');
}

export function itemName({ item, result }: TaskItemView): string {
  const { display_name, title, name } = (result ?? {}) as Result;
  const known = [display_name, title, name].find((each) => typeof each === 'string');
  return known ?? item.replace(/^upload:\w+-/, '');
}

/** The facts of a result that a person can use, by their names. */
export function factsOf(result: unknown): Record<string, string> {
  if (typeof result !== 'object' || result === null) return {};
  const told = Object.entries(result).filter(([key]) => !UNTOLD.test(key));
  return Object.fromEntries(
    told.map(([key, value]) => (key === 'bytes' ? ['Size', bytes(value ?? 0)] : [words(key), spell(value)])),
  );
}

export function outcomeOf({ error, result }: TaskItemView): string {
  const { downloaded, updates } = (result ?? {}) as { downloaded?: boolean; updates?: { name: string }[] };
  if (error) return error;
  if (downloaded === false) return 'It was there already.';
  if (updates) return updates.length > 0 ? `Newer: ${updates.map(({ name }) => name).join(', ')}` : 'Up to date.';
  const facts = Object.entries(factsOf(result)).filter(([, value]) => value);
  return facts.map(([name, value]) => `${name}: ${value}`).join(' · ');
}

function spell(value: unknown): string {
  if (typeof value === 'boolean') return value ? 'yes' : 'no';
  if (Array.isArray(value)) return value.length > 10 ? count(value.length, 'item') : value.map(spell).join(', ');
  if (typeof value !== 'object' || value === null) return String(value ?? '');
  return Object.entries(factsOf(value))
    .map((fact) => fact.join(' '))
    .join(', ');
}
