import { readdirSync } from 'node:fs';
import { removeScratchFolders } from '../rig/scratch.js';
import { HEADER, isMet, machine, markdownRow } from './report.js';

/** A suite is a file that exports one async generator of rows, which report.ts describes. */
const SUITES = readdirSync(new URL('suites', import.meta.url)).flatMap((file) => /^(.+)\.ts$/.exec(file)?.[1] ?? []);

async function rowsOf(name) {
  const [suite] = Object.values(await import(`./suites/${name}.js`));
  return suite();
}

const asked = process.argv.slice(2);
const unknown = asked.filter((name) => !SUITES.includes(name));
if (unknown.length > 0) {
  console.error(`There is no suite "${unknown[0]}". Choose from: ${SUITES.join(', ')}.`);
  process.exit(2);
}

// Through exit, so that the programs that a suite started are stopped too.
for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => process.exit(1));

console.log(`${machine()}\n\n${HEADER}`);
let hasFailed = false;
for (const name of asked.length > 0 ? asked : SUITES) {
  const start = performance.now();
  try {
    for await (const row of await rowsOf(name)) {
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
