import { join } from 'node:path';
import { startTroupe } from './troupe.js';

/** Makes one embedded queue for every later `Troupe` to copy, since each would spend seconds making its own. */
export async function prepareQueueTemplate() {
  const troupe = await startTroupe({ cold: true, child: true });
  await troupe.stop();
  process.env.TROUPE_TEST_QUEUE_TEMPLATE = join(troupe.home, 'queue');
}
