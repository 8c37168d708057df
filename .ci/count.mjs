// Usage: count.mjs VITEST_JSON_REPORT TEST_EXIT_STATUS [FAILED_STEP...]
import { readFileSync } from 'node:fs';

const [reportPath, testStatus, ...failedSteps] = process.argv.slice(2);

function readTestFiles() {
  try {
    return JSON.parse(readFileSync(reportPath, 'utf8')).testResults;
  } catch {
    return [];
  }
}

function failuresOf({ name, status, assertionResults }) {
  const failed = assertionResults.filter((test) => test.status === 'failed');
  // A file that does not load, or whose hook throws, fails without a failed test.
  if (failed.length === 0 && status === 'failed') return [name];
  return failed.map((test) => `${name}: ${test.fullName}`);
}

const files = readTestFiles();
const passed = files.flatMap((file) => file.assertionResults).filter((test) => test.status === 'passed').length;
const testFailures = files.flatMap(failuresOf);
// A failed build or an unhandled error shows only in the exit status.
if (testFailures.length === 0 && (testStatus !== '0' || passed === 0)) testFailures.push('npm test');

const failures = [...failedSteps, ...testFailures];
for (const failure of failures) console.log(`FAILED ${failure}`);
console.log(`${passed} passed, ${failures.length} failed`);
process.exitCode = failures.length > 0 ? 1 : 0;
