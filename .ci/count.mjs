// Usage: count.mjs FOLDER [FAILED_STEP...]
// For each tier the folder holds TIER.json, which is Vitest's report, and TIER.status, its exit status.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';

const TIERS = ['test', 'test:slow'];
const [folder, ...failedSteps] = process.argv.slice(2);

function readJson(name) {
  try {
    return JSON.parse(readFileSync(join(folder, name), 'utf8'));
  } catch {
    return undefined;
  }
}

function failuresOf({ name, status, assertionResults }) {
  const failed = assertionResults.filter((test) => test.status === 'failed');
  // A file that does not load, or whose hook throws, fails without a failed test.
  if (failed.length === 0 && status === 'failed') return [name];
  return failed.map((test) => `${name}: ${test.fullName}`);
}

function outcomeOf(tier) {
  const files = readJson(`${tier}.json`)?.testResults ?? [];
  const passed = files.flatMap((file) => file.assertionResults).filter((test) => test.status === 'passed').length;
  const failures = files.flatMap(failuresOf);
  // A failed build or an unhandled error shows only in the exit status.
  const endedWell = readJson(`${tier}.status`) === 0 && passed > 0;
  if (failures.length === 0 && !endedWell) failures.push(`npm run ${tier}`);
  return { passed, failures };
}

const outcomes = TIERS.map(outcomeOf);
const passed = outcomes.reduce((sum, outcome) => sum + outcome.passed, 0);
const failures = [...failedSteps, ...outcomes.flatMap((outcome) => outcome.failures)];
for (const failure of failures) console.log(`FAILED ${failure}`);
console.log(`${passed} passed, ${failures.length} failed`);
process.exitCode = failures.length > 0 ? 1 : 0;
