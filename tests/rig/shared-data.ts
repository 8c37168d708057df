import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

/** The path of a third-party reference file kept beside the checkout, or undefined when it is not there. */
export function sharedData(relativePath) {
  const path = fileURLToPath(new URL(`../../../shared/data/${relativePath}`, import.meta.url));
  return existsSync(path) ? path : undefined;
}
