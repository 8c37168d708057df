import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { available } from './requirement.js';

/** The path of a third-party reference file kept beside the checkout, or undefined when it is not there. */
export function sharedData(relativePath) {
  const path = fileURLToPath(new URL(`../../../shared/data/${relativePath}`, import.meta.url));
  return existsSync(path) ? path : undefined;
}

/** Whether tests that read such a file can run. CI cannot install these files, so they may skip there too. */
export function sharedDataAvailable(relativePath) {
  const present = sharedData(relativePath) !== undefined;
  return available(relativePath, present, 'Put it in ../shared/data.', { optional: true });
}
