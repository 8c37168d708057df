import { relative, sep } from 'node:path';
import type { Log } from '../../base/common/log.js';
import { repeat } from '../../base/common/repeat.js';
import { hasExtensionOf, isClutter, kindOfFolder } from './layout.js';
import type { SyncOutcome, SyncRequest } from './sync.js';

/** Gathers the events of one save, or of a folder being copied in, into one sync. */
const GATHER_MS = 50;
const HALF_WRITTEN_MS = 400;
/** Network drives and some container mounts send no events at all. */
const POLL_MS = 15_000;

export interface Watcher {
  close(): Promise<void>;
}

/** Resolves once changes are being noticed. */
export async function watchFolder(
  folder: string,
  log: Log,
  sync: (request: SyncRequest) => Promise<SyncOutcome>,
): Promise<Watcher> {
  // Loaded here so that commands which only read the library do not wait for it.
  const { watch } = await import('chokidar');
  const touched = new Set<string>();
  let timer: NodeJS.Timeout | undefined;
  let running = false;
  let closed = false;

  function notice(path: string): void {
    touched.add(path);
    schedule();
  }

  function schedule(): void {
    if (!closed && !running && touched.size > 0) timer ??= setTimeout(run, GATHER_MS);
  }

  async function run(): Promise<void> {
    const request: SyncRequest = { touched: new Set(touched), onlyTouched: 'known', graceMs: HALF_WRITTEN_MS };
    touched.clear();
    timer = undefined;
    running = true;
    try {
      for (const path of (await sync(request)).unsettled) touched.add(path);
    } catch (error) {
      log.error({ err: error }, 'The library could not be reloaded.');
    }
    running = false;
    schedule();
  }

  const events = watch(folder, {
    ignoreInitial: true,
    // The scan reports what it may not read.
    ignorePermissionErrors: true,
    ignored: (path, stats) => isForeign(relative(folder, path).split(sep), stats?.isFile() ?? false),
  });
  events.on('all', (_event, path) => notice(relative(folder, path).replaceAll(sep, '/')));
  events.on('error', (error) =>
    log.warn({ err: error }, `Part of the library cannot be watched. Edits there show within ${POLL_MS / 1000} s.`),
  );
  await new Promise<void>((resolve) => events.once('ready', () => resolve()));
  const poll = repeat(POLL_MS, log, () => notice('.'));
  return {
    async close(): Promise<void> {
      closed = true;
      clearTimeout(timer);
      await Promise.all([poll.stop(), events.close()]);
    },
  };
}

function isForeign([top = '', ...below]: string[], isFile: boolean): boolean {
  if (top === '') return false;
  const kind = kindOfFolder(top);
  return !kind || below.some(isClutter) || (isFile && !hasExtensionOf(kind, below.at(-1) ?? ''));
}
