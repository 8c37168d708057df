import { afterAll, beforeAll, expect, onTestFinished } from 'vitest';
import { findChromium, launchChromium, Tab } from './browser.js';
import { available } from './requirement.js';

export const hasChromium = available('Chromium', findChromium(), 'Install chromium, or set CHROMIUM_PATH.');

/**
 * One browser for the tests of a `describe`, on a `sharedStage`. Returns a function that opens a signed-in `Tab` at an
 * address. A test fails if one of its tabs has met a problem.
 */
export function sharedBrowser(parts) {
  const shared = {};
  beforeAll(async () => {
    shared.browser = await launchChromium();
  });
  afterAll(() => shared.browser?.close());

  return async (path, { troupe = parts.troupe, ...options } = {}) => {
    const tab = await Tab.open(shared.browser, troupe, options);
    onTestFinished(async () => {
      const problems = [...tab.problems];
      await tab.close();
      expect(problems).toEqual([]);
    });
    await tab.goto(path);
    return tab;
  };
}
