import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';
import { API_KEY } from './troupe.js';

const NAMES = ['chromium', 'chromium-browser', 'google-chrome', 'chrome.exe'];
const FLAGS = ['--disable-gpu', '--disable-quic', '--disable-background-networking', '--disable-component-update'];
const AXE = readFileSync(createRequire(import.meta.url).resolve('axe-core/axe.min.js'), 'utf8');

const RUN_AXE = "axe.run({ resultTypes: ['violations'], preload: false })";
const IS_TOO_WIDE = `[document.documentElement, ...document.querySelectorAll('dialog[open]')]
  .some((each) => each.scrollWidth > each.clientWidth + 1)`;
export const DESKTOP = { width: 1280, height: 800 };
export const PHONE = { width: 390, height: 800 };

export function findChromium() {
  const onPath = (process.env.PATH ?? '').split(delimiter).flatMap((folder) => NAMES.map((name) => join(folder, name)));
  return process.env.CHROMIUM_PATH ?? onPath.find(existsSync);
}

export function launchChromium() {
  return chromium.launch({ executablePath: findChromium(), args: FLAGS });
}

/** A tab on the console, with a profile of its own. */
export class Tab {
  /** Script errors, breaches of the Content-Security-Policy and failed requests, other than the API's refusals. */
  problems = [];

  static async open(browser, troupe, { signedIn = true, key = API_KEY } = {}) {
    const context = await browser.newContext({ baseURL: troupe.url, viewport: DESKTOP, reducedMotion: 'reduce' });
    context.setDefaultTimeout(30_000);
    if (signedIn) await context.request.post('/api/v1/session', { headers: { 'x-api-key': key } });
    return new Tab(await context.newPage());
  }

  constructor(page) {
    this.page = page;
    page.on('pageerror', (error) => this.problems.push(error.stack ?? error.message));
    page.on('console', (message) => {
      const { url } = message.location();
      const isRefusal = /status of (4\d\d|503)/.test(message.text()) && url.includes('/api/');
      if (message.type() === 'error' && !isRefusal) this.problems.push(`${message.text()} (${url})`);
    });
  }

  /** Resolves once the page has its heading and nothing is loading. */
  async goto(path) {
    await this.page.goto(path);
    await this.settled();
    return this.page;
  }

  settled() {
    return this.page.locator('body:has(h1):not(:has(.loading))').waitFor({ state: 'attached' });
  }

  /**
   * What is wrong with the page as it stands: axe's serious findings, dark on a desktop and light on a phone, and
   * sideways scrolling, also with large text. With TROUPE_TEST_SCREENSHOTS set to a folder, the views are saved there under `name`.
   */
  async audit(name) {
    const { page } = this;
    const findings = [];
    await this.settled();
    await page.evaluate(`if (!window.axe) { ${AXE} }`);
    for (const [view, size, colorScheme] of [
      ['large', PHONE, 'light'],
      ['phone', PHONE, 'light'],
      ['desktop', DESKTOP, 'dark'],
    ]) {
      await page.setViewportSize(size);
      await page.emulateMedia({ colorScheme });
      await page.evaluate(`document.documentElement.style.fontSize = '${view === 'large' ? '150%' : ''}'`);
      const { violations = [] } = view === 'large' ? {} : await page.evaluate(RUN_AXE);
      for (const { id, impact, nodes } of violations) {
        if (['serious', 'critical'].includes(impact))
          findings.push(...nodes.map(({ html }) => `${view}: ${id}: ${html}`));
      }
      if (await page.evaluate(IS_TOO_WIDE)) findings.push(`${view}: too wide`);
      const folder = process.env.TROUPE_TEST_SCREENSHOTS;
      const fullPage = (await page.locator('dialog[open]').count()) === 0;
      if (folder) await page.screenshot({ path: join(folder, `${name}-${view}.png`), fullPage });
    }
    return findings;
  }

  /** Answers the browser's next question, such as whether to leave, and resolves to its text. */
  answer(yes) {
    return new Promise((resolve) =>
      this.page.once('dialog', (dialog) =>
        (yes ? dialog.accept() : dialog.dismiss()).then(() => resolve(dialog.message())),
      ),
    );
  }

  close() {
    return this.page.context().close();
  }
}
