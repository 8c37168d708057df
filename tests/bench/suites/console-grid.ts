import { launchChromium, Tab } from '../../rig/browser.js';
import { under } from '../report.js';
import { sample, timed, withStage } from '../stage.js';

const ENTRIES = 10_000;
const ROUNDS = 5;

function character(number) {
  const entry = { character_id: `c${number}`, character_name: `Character ${number}`, tags: [`crew ${number % 7}`] };
  return [`characters/c${number}.json`, entry];
}

/** Watches from inside the page, because a locator's retries would add up to half a second. */
const untilShown = (total) => `new Promise((resolve, reject) => {
  const check = () =>
    document.querySelector('.library-toolbar > span')?.textContent === '${total}' && document.querySelector('.card a')
      ? requestAnimationFrame(resolve)
      : setTimeout(check, 5);
  check();
  setTimeout(() => reject(new Error('The grid never showed ${total}.')), 30000);
})`;

/** A new profile each time, so that no script is cached. */
async function visit(browser, troupe) {
  const tab = await Tab.open(browser, troupe);
  const { page } = tab;
  const shows = (total) => page.evaluate(untilShown(total));
  const opening = await timed(async () => {
    await page.goto('/library/characters', { waitUntil: 'commit' });
    await shows('10,000 characters');
  });
  const search = await timed(async () => {
    await page.locator('input[type=search]').fill('c9999');
    await shows('1 character');
  });
  await tab.close();
  return { opening, search };
}

export async function* consoleGrid() {
  const library = Object.fromEntries(Array.from({ length: ENTRIES }, (_, number) => character(number)));
  const visits = await withStage({ library, discord: false }, async ({ troupe }) => {
    const browser = await launchChromium();
    return sample(ROUNDS, () => visit(browser, troupe)).finally(() => browser.close());
  });
  for (const [key, measure] of [
    ['opening', 'Console, a grid of 10,000 entries usable'],
    ['search', 'Console, a search of that grid shown'],
  ]) {
    yield { measure, samples: visits.map((times) => times[key]), unit: 'ms', target: under(1000) };
  }
}
