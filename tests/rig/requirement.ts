/**
 * Whether tests that need something outside Node can run. When it is absent they skip and say why,
 * unless TROUPE_TEST_REQUIRE_ALL is set, as in CI, where a skip is a failure.
 */
export function available(what, present, howToGet) {
  if (present) return true;
  if (process.env.TROUPE_TEST_REQUIRE_ALL) throw new Error(`${what} is required here. ${howToGet}`);
  process.stderr.write(`Skipping the tests that need ${what}. ${howToGet}\n`);
  return false;
}
