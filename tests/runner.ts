import { TestRunner } from 'vitest';

/** Tags all the tests of a `*.slow.test.ts` file, so that one tag selects the whole slow tier. */
export default class TieredRunner extends TestRunner {
  onCollectStart(file) {
    if (file.filepath.endsWith('.slow.test.ts')) file.tags = ['slow'];
    super.onCollectStart(file);
  }
}
