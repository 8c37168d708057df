import type { ModelView } from '../../api/routes/models/view.js';
import type { DuplicatesView } from '../../api/routes/models.js';
import type { TaskView } from '../../api/task-view.js';
import { withCleanup } from '../../app/cleanup.js';
import { UserError } from '../../core/base/common/errors.js';
import type { Page } from '../../core/base/common/page.js';
import type { Settings } from '../../core/base/settings/schema.js';
import type { ModelHashes } from '../../core/models/index/model.js';
import type { ScanReport } from '../../core/models/index/scan.js';
import type { ApiClient } from '../api-client.js';
import { type EndedTask, followTask } from '../follow-task.js';
import { type JsonFlag, printable, report } from '../output.js';
import { reachInstance } from '../reach-instance.js';

const PATH = '/api/v1/models';
const SAME = { file: 'The same file', weights: 'The same weights', name: 'The same file name' };

interface TypeFlags extends JsonFlag {
  type?: string;
}

export function listModels(
  settings: Settings,
  words: string[],
  { json, baseModel, ...filters }: TypeFlags & { baseModel?: string },
): Promise<void> {
  return withIndex(settings, async (client) => {
    const query = queryOf({ ...filters, query: words.join(' '), base_model: baseModel });
    const items = await client.everyPage<ModelView>(PATH, query);
    report({ json }, { items }, () => (items.length > 0 ? items.map(lineOf) : ['No models were found.']));
  });
}

export function showModel(settings: Settings, name: string, flags: TypeFlags): Promise<void> {
  return withIndex(settings, async (client) => {
    const model = await client.json<ModelView>('GET', `${PATH}/find?${queryOf({ name, type: flags.type })}`);
    report(flags, model, () => fieldsOf(model));
  });
}

export function scanModels(settings: Settings, { json, ...options }: JsonFlag): Promise<void> {
  return withCleanup(async (cleanup) => {
    const { client } = await reachInstance(settings, cleanup);
    report({ json }, await scan(client, options), ({ files, broken, offline, unreachable }) => [
      `Model files: ${files}. Broken: ${broken}. On drives that cannot be reached: ${offline}.`,
      ...unreachable.map((path) => printable(`Cannot read ${path}`)),
    ]);
  });
}

export function hashModels(settings: Settings, names: string[], flags: TypeFlags): Promise<void> {
  return withIndex(settings, async (client) => {
    const task = await runTask(client, 'hash', { models: names.length > 0 ? names : undefined, type: flags.type });
    const items = task.items.flatMap(({ result }) => (result as (ModelHashes & { name: string }) | null) ?? []);
    const errors = task.items.flatMap(({ error }) => error ?? []);
    report(flags, { items, errors }, () =>
      task.items.length === 0
        ? ['There is nothing left to hash.']
        : [
            ...items.map(({ sha256, autov3, name }) => `${sha256}  ${(autov3 ?? '-').padEnd(12)}  ${name}`),
            ...errors,
          ].map(printable),
    );
    if (task.failed > 0) process.exitCode = 1;
  });
}

export function listDuplicates(settings: Settings, flags: JsonFlag & { hash: boolean }): Promise<void> {
  return withIndex(settings, async (client) => {
    const hashed = flags.hash ? (await runTask(client, 'hash', {})).items : [];
    for (const { error } of hashed) if (error) process.stderr.write(`${printable(error)}\n`);
    const { items } = await client.json<Page<DuplicatesView>>('GET', `${PATH}/duplicates`);
    const lines = items.flatMap(({ same, models }) => [
      `${SAME[same]}:`,
      ...models.map(({ path }) => printable(`  ${path}`)),
    ]);
    report(flags, { items }, () => (lines.length > 0 ? lines : ['No duplicates were found.']));
  });
}

function withIndex(settings: Settings, work: (client: ApiClient) => Promise<void>): Promise<void> {
  return withCleanup(async (cleanup) => {
    const { client, isTemporary } = await reachInstance(settings, cleanup);
    // A Troupe that has only just started may still be scanning.
    if (isTemporary) await scan(client, {});
    await work(client);
  });
}

async function scan(client: ApiClient, options: object): Promise<ScanReport> {
  const { result, items } = await runTask(client, 'scan', options);
  if (items[0]?.error) throw new UserError('unavailable', items[0].error);
  return result as ScanReport;
}

async function runTask(client: ApiClient, work: 'scan' | 'hash', body: object): Promise<EndedTask> {
  const started = await client.json<TaskView>('POST', `${PATH}/${work}`, body);
  return followTask(client, started, work === 'scan' ? 'Scanning' : 'Hashing');
}

function queryOf(values: Record<string, unknown>): URLSearchParams {
  return new URLSearchParams(
    Object.entries(values).flatMap(([key, value]): [string, string][] => (value ? [[key, String(value)]] : [])),
  );
}

function lineOf({ type, name, base_model, broken, offline, unseen, warning }: ModelView): string {
  const trouble = (broken && `broken: ${broken}`) || (offline && 'offline') || (unseen && 'no server sees it');
  const remarks = [trouble, warning].flatMap((remark) => (remark ? `  (${remark})` : []));
  return printable(`${type.padEnd(15)}  ${(base_model ?? '-').padEnd(13)}  ${name}${remarks.join('')}`);
}

function fieldsOf(holder: object, prefix = ''): string[] {
  return Object.entries(holder).flatMap(([key, value]) => {
    if (value && typeof value === 'object' && !Array.isArray(value)) return fieldsOf(value, `${key}.`);
    const text = [value].flat().join(', ');
    return text === '' || value === false ? [] : printable(`${(prefix + key).padEnd(23)} ${text}`);
  });
}
