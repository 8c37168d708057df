import { prepareQueueTemplate } from './rig/queue-template.js';
import { removeScratchFolders } from './rig/scratch.js';

export default async function setUp() {
  if (!process.env.TROUPE_TEST_QUEUE_TEMPLATE) await prepareQueueTemplate();
  return removeScratchFolders;
}
