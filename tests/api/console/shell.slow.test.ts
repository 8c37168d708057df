import { describe, expect, it } from 'vitest';
import { PHONE } from '../../rig/browser.js';
import { hasChromium, sharedBrowser } from '../../rig/console.js';
import { sharedStage } from '../../rig/stage.js';
import { API_KEY } from '../../rig/troupe.js';

const parts = sharedStage({ discord: false });
const withoutKey = (path, headers = {}) => parts.troupe.get(path, { 'x-api-key': undefined, ...headers });

describe('serving the console', () => {
  it('answers its own addresses with the page, under a strict policy', async () => {
    for (const path of ['/', '/library', '/library/characters/mara_voss', '/tasks/7?status=failed']) {
      const { status, headers } = await withoutKey(path);
      expect([status, headers.get('content-type')], path).toEqual([200, 'text/html; charset=utf-8']);
      expect(headers.get('content-security-policy')).toMatch(/^default-src 'none'; script-src 'self';/);
      expect(headers.get('content-security-policy')).not.toMatch(/unsafe|\*|http/);
      expect(headers.get('cache-control')).toBe('no-cache');
    }
  });

  it("leaves every other address to the API's 404", async () => {
    for (const path of ['/api/v1/nothing', '/nothing', '/assets/gone.js', '/assets/', '/index.html']) {
      const { status, body } = await withoutKey(path, { accept: 'text/html' });
      expect([status, body?.code], path).toEqual([404, 'not_found']);
    }
  });

  it('sends scripts compressed, to be kept for good', async () => {
    const [script] = String((await withoutKey('/')).bytes).match(/\/assets\/[^"]+\.js/);
    const plain = await withoutKey(script, { 'accept-encoding': 'identity' });
    for (const encoding of ['br', 'gzip']) {
      const { headers, bytes } = await withoutKey(script, { 'accept-encoding': encoding });
      expect(headers.get('content-encoding')).toBe(encoding);
      expect(headers.get('cache-control')).toContain('immutable');
      expect(headers.get('vary')).toMatch(/accept-encoding/i);
      expect(bytes.equals(plain.bytes)).toBe(true);
    }
  });
});

describe.runIf(hasChromium)('the shell', () => {
  const open = sharedBrowser(parts);

  async function signIn(page, key) {
    await page.getByLabel('Admin key').fill(key);
    await page.keyboard.press('Enter');
  }

  it('signs in at a bookmarked address, keeps the key from scripts, and signs out', async () => {
    const tab = await open('/keys', { signedIn: false });
    const { page } = tab;
    await signIn(page, 'wrong');
    await page.getByText('That API key is wrong').waitFor();
    expect(await tab.audit('sign-in')).toEqual([]);
    await signIn(page, ` ${API_KEY} `);
    await page.getByRole('heading', { name: 'Keys', exact: true }).waitFor();
    expect(await page.evaluate('document.cookie + JSON.stringify([localStorage, sessionStorage])')).toBe('[{},{}]');
    await page.getByRole('button', { name: 'Sign out' }).click();
    await page.getByLabel('Admin key').waitFor();
    expect((await page.request.get('/api/v1/session')).status()).toBe(401);
  });

  it('moves between sections on a phone, goes back, and remembers the theme', async () => {
    const tab = await open('/');
    const { page } = tab;
    const background = () => page.evaluate('getComputedStyle(document.body).backgroundColor');
    const light = await background();
    await page.setViewportSize(PHONE);
    await page.getByRole('button', { name: 'More', exact: true }).click();
    await page.getByRole('button', { name: 'Dark or light' }).click();
    await page.getByRole('link', { name: 'Tasks' }).click();
    await expect.poll(() => page.title()).toBe('Tasks · Troupe');
    await page.goBack();
    await expect.poll(() => page.title()).toBe('Home · Troupe');
    await tab.goto('/keys/too/deep');
    expect(await page.locator('h1').textContent()).toBe('No such page');
    expect(await background()).not.toBe(light);
  });

  it('leaves the API documentation working', async () => {
    const { page } = await open('/');
    await page.goto('/docs');
    // One near the top, since a long list is drawn only as it scrolls into view.
    await page.getByText('Whether the process is alive').waitFor();
    const { paths } = await page.evaluate(async () => (await fetch('/openapi.json')).json());
    expect(Object.keys(paths).filter((path) => path.includes('assets'))).toEqual([]);
  });
});
