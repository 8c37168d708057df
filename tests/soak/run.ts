import { writeFileSync } from 'node:fs';
import { Command, InvalidArgumentError, Option } from 'commander';
import { redisInstalled } from '../rig/redis.js';
import { removeScratchFolders } from '../rig/scratch.js';
import { budgets } from './budgets.js';
import { violationsIn } from './check.js';
import { soak } from './soak.js';

const MAX_JOBS = 20_000;
const SHOWN_VIOLATIONS = 20;
const PROGRESS_JOBS = 500;

function jobCount(text) {
  const jobs = Number(text);
  if (Number.isInteger(jobs) && jobs >= 1 && jobs <= MAX_JOBS) return jobs;
  throw new InvalidArgumentError(`Give a whole number from 1 to ${MAX_JOBS}.`);
}

function tally(names) {
  const counts = {};
  for (const name of names) counts[name] = (counts[name] ?? 0) + 1;
  return counts;
}

const list = (counts) =>
  Object.entries(counts)
    .map(([name, count]) => `${name} ${count}`)
    .join('; ');

const command = new Command('soak')
  .option('--seed <seed>', 'fixes the orders and the faults', '1')
  .option('--jobs <count>', 'how many images to ask for', jobCount, 5000)
  .addOption(new Option('--backend <name>', 'the queue').choices(['redis', 'embedded']).default('redis'))
  .option('--log <file>', "save Troupe's log there")
  .parse();
const { seed, jobs, backend, log } = command.opts();
if (backend === 'redis' && !redisInstalled()) command.error('Install redis-server, or add --backend embedded.');

// Through exit, so that the programs that the soak started are stopped too.
for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => process.exit(1));

const seconds = () => Math.round(performance.now() / 1000);
let reported = 0;
function onProgress({ ordered, memoryMb, queueMb }) {
  if (ordered < reported + PROGRESS_JOBS) return;
  reported += PROGRESS_JOBS;
  const queue = backend === 'embedded' ? `, queue folder ${Math.round(queueMb)} MB` : '';
  console.error(`(${ordered} jobs after ${seconds()} s, memory ${Math.round(memoryMb)} MB${queue})`);
}

const evidence = await soak({ seed, jobs, backend, onProgress }).finally(removeScratchFolders);
if (log) writeFileSync(log, evidence.log);
const violations = violationsIn(evidence);

console.log(`Soak of ${jobs} jobs on the ${backend} queue, seed ${seed}, ${seconds()} s`);
console.log(`Faults: ${list(evidence.faults)}`);
console.log(`Jobs: ${list(tally(evidence.jobRows.map(({ status }) => status)))}`);
console.log(`Requests: ${list(tally(evidence.requests.map(({ delivery }) => delivery)))}`);
for (const { name, value, limit } of budgets(evidence)) console.log(`  ${name}: ${value.toFixed(2)} of ${limit}`);
console.log(`Violations: ${violations.length}`);
for (const violation of violations.slice(0, SHOWN_VIOLATIONS)) console.log(`  ${violation}`);
process.exit(Number(violations.length > 0));
