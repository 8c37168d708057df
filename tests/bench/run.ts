import { removeScratchFolders } from '../rig/scratch.js';
import { HEADER, isMet, machine, markdownRow } from './report.js';
import { affinity } from './suites/affinity.js';
import { burst } from './suites/burst.js';
import { busy } from './suites/busy.js';
import { decision } from './suites/decision.js';
import { latency } from './suites/latency.js';
import { memory } from './suites/memory.js';
import { realComfyui } from './suites/real-comfyui.js';
import { servers } from './suites/servers.js';

/** A suite is an async generator of rows, which report.ts describes. */
const SUITES = {
  latency,
  'real-comfyui': realComfyui,
  busy,
  affinity,
  servers,
  burst,
  decision,
  memory,
};

const asked = process.argv.slice(2);
const unknown = asked.filter((name) => !Object.hasOwn(SUITES, name));
if (unknown.length > 0) {
  console.error(`There is no suite "${unknown[0]}". Choose from: ${Object.keys(SUITES).join(', ')}.`);
  process.exit(2);
}

// Through exit, so that the programs that a suite started are stopped too.
for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => process.exit(1));

console.log(`${machine()}\n\n${HEADER}`);
let hasFailed = false;
for (const name of asked.length > 0 ? asked : Object.keys(SUITES)) {
  const start = performance.now();
  try {
    for await (const row of SUITES[name]()) {
      console.log(markdownRow(row));
      hasFailed ||= !isMet(row);
    }
  } catch (error) {
    console.error(`The suite ${name} failed:`, error);
    hasFailed = true;
  }
  console.error(`(${name} took ${Math.round((performance.now() - start) / 1000)} s)`);
}
removeScratchFolders();
process.exit(Number(hasFailed));
