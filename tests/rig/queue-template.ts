import { cpSync, existsSync, mkdirSync, mkdtempSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const CACHE = fileURLToPath(new URL('../../.cache', import.meta.url));
const TEMPLATE = join(CACHE, 'empty-queue');

/** Makes one embedded queue to copy, and keeps it between runs, since each Troupe would spend seconds on its own. */
export async function prepareQueueTemplate() {
  if (existsSync(TEMPLATE)) return;
  const { openEmbeddedStore } = await import('../../core/rendering/queue/broker/embedded-store.js');
  mkdirSync(CACHE, { recursive: true });
  const unfinished = mkdtempSync(join(CACHE, 'unfinished-'));
  const db = await openEmbeddedStore(unfinished, { info() {} });
  await db.close();
  // Another run may have been quicker.
  if (!existsSync(TEMPLATE)) renameSync(unfinished, TEMPLATE);
}

/** Without a template, as in the demo, Troupe makes its own queue. */
export function copyQueueTemplate(folder) {
  if (existsSync(TEMPLATE)) cpSync(TEMPLATE, folder, { recursive: true });
}
