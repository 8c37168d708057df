const reported = new Set();

/**
 * Whether tests that need something outside Node can run. When it is absent they skip and say why,
 * unless TROUPE_TEST_REQUIRE_ALL is set, as in CI, where a skip is a failure.
 * What CI cannot install is `optional`, and skips even there.
 */
export function available(what, present, howToGet, { optional = false } = {}) {
  if (present) return true;
  if (process.env.TROUPE_TEST_REQUIRE_ALL && !optional) throw new Error(`${what} is required here. ${howToGet}`);
  if (!reported.has(what)) process.stderr.write(`Skipping the tests that need ${what}. ${howToGet}\n`);
  reported.add(what);
  return false;
}
