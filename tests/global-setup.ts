import { prepareQueueTemplate } from './rig/queue-template.js';
import { removeScratchFolders, scratchFolder } from './rig/scratch.js';

export default async function setUp() {
  await prepareQueueTemplate();
  process.env.TROUPE_TEST_SCRATCH = scratchFolder();
  return removeScratchFolders;
}
