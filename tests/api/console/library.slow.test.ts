import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';
import { describe, expect, it } from 'vitest';
import { hasChromium, sharedBrowser } from '../../rig/console.js';
import { sharedStage } from '../../rig/stage.js';

const MARKUP = '<img src=x onerror=alert(1)>';
const API = '/api/v1/library';
const person = (id, name, rest = {}) => ({
  character_id: id,
  character_name: name,
  identity: { base_specs: 'adult', hair: 'auburn hair', eyes: 'grey eyes' },
  ...rest,
});
const ODD = `{
  "notes": {"z": 1, "2": "second", "big": 12345678901234567890},
  "character_name": "Odile",
  "identity": {"eyes": ["green eyes", "freckles, faint"], "hair": "red hair", "scar": "brow"},
  "character_id": "odile"
}`;
const library = {
  'characters/markup.json': person('markup', MARKUP),
  'characters/mara.json': person('mara', 'Mara', { lora: { lora_name: 'ink.safetensors', lora_weight: 0.8 } }),
  'characters/ivo.json': person('ivo', 'Ivo'),
  'characters/odile.json': ODD,
  'characters/broken.json': '{"character_id": ',
  'clothing/coat.json': { outfit_id: 'coat', outfit_name: 'Rain coat', wardrobe: { top: 'yellow coat' } },
  'looks/storm.json': { look_id: 'storm', look_name: 'Storm worn', positive: 'wet hair' },
  'styles/ink.json': { style_id: 'ink', style_name: 'Ink', style: { artistic_style: 'ink wash' } },
  ...Object.fromEntries(
    Array.from({ length: 70 }, (_, n) => [`scenes/s${n + 10}.json`, { scene_name: `Scene ${n + 10}` }]),
  ),
};

describe.runIf(hasChromium)('the library pages', () => {
  const parts = sharedStage({ discord: false, library });
  const open = sharedBrowser(parts);
  const stored = async (path) => (await parts.troupe.get(`${API}/${path}`)).body;
  const press = (scope, name) => scope.getByRole('button', { name, exact: true }).click();
  const follow = (page, name) => page.getByRole('main').getByRole('link', { name, exact: true }).click();
  const box = (page, name) => page.getByRole('textbox', { name, exact: true });
  const saved = (page) => page.getByText('No unsaved changes').waitFor();
  async function changeElsewhere(id, identity) {
    const entry = await stored(`characters/${id}`);
    await parts.troupe.request('PUT', `${API}/characters/${id}`, {
      ...entry,
      identity: { ...entry.identity, ...identity },
    });
  }

  it('shows markup as text, broken files with their errors, and stand-in covers dimmed', async () => {
    await parts.troupe.generate({ character: 'ivo' });
    await expect
      .poll(async () => (await parts.troupe.get(`${API}/characters/ivo/cover`)).status, { timeout: 30_000 })
      .toBe(200);
    const tab = await open('/library');
    const { page } = tab;
    expect(await page.locator('.card-title').allTextContents()).toEqual(['Ivo', 'Mara', MARKUP, 'Odile']);
    expect(await page.locator('.library-problems').textContent()).toMatch(/characters\/broken\.json\S* \w/);
    await page.locator('.dimmed img[src*="/ivo/"]').waitFor();
    expect(await tab.audit('library')).toEqual([]);
    await follow(page, MARKUP);
    await page.getByRole('heading', { name: MARKUP }).waitFor();
    expect(await page.locator('img[src=x]').count()).toBe(0);
  });

  it('pages and searches at addresses that can be bookmarked', async () => {
    const tab = await open('/library/scenes');
    const { page } = tab;
    expect(await page.locator('.card').count()).toBe(60);
    await follow(page, 'Next page');
    await tab.goto(page.url());
    expect(await page.locator('.card').count()).toBe(10);
    await page.getByLabel('Search').fill('s33');
    await page.waitForURL('**/library/scenes?q=s33');
    await page.getByText('1 scene', { exact: true }).waitFor();
    await page.getByLabel('Search').fill('zeppelin');
    await page.getByText('Nothing matches').waitFor();
    await tab.goto('/library/actions');
    await page.getByText('No actions yet').waitFor();
    await tab.goto('/library/scenes/gone');
    expect(await page.getByRole('alert').textContent()).toContain('gone');
  });

  it('keeps unknown keys, lists and key order, and is quiet without a tag index', async () => {
    const { page } = await open('/library/characters/odile');
    await box(page, 'Hair').fill('white hair');
    await box(page, 'Eyes').fill('blue eyes\nfreckles, faint\n');
    await box(page, 'Pose').fill('typed and cleared');
    await box(page, 'Pose').fill('');
    await page.keyboard.press('Control+s');
    await saved(page);
    expect(readFileSync(join(parts.troupe.library, 'characters/odile.json'), 'utf8').trim()).toBe(
      ODD.replace('red hair', 'white hair').replace('green eyes', 'blue eyes'),
    );
    expect(await page.locator('[role=alert], .badge.warn, .toast.bad').count()).toBe(0);
  });

  it('merges an edit made elsewhere, and asks where both changed one field', async () => {
    const tab = await open('/library/characters/ivo');
    const { page } = tab;
    await box(page, 'Hair').fill('black hair');
    await changeElsewhere('ivo', { eyes: 'amber eyes' });
    await press(page, 'Save');
    await saved(page);
    expect((await stored('characters/ivo')).identity).toMatchObject({ hair: 'black hair', eyes: 'amber eyes' });

    await box(page, 'Hair').fill('my hair');
    await box(page, 'Eyes').fill('my eyes');
    await box(page, 'Extra').fill('my scarf');
    await changeElsewhere('ivo', { hair: 'their hair', eyes: 'their eyes', feet: 'their boots' });
    await press(page, 'Save');
    await page.getByLabel('Yours: my hair').check();
    await page.getByLabel('Theirs: their eyes').check();
    expect((await stored('characters/ivo')).identity.hair).toBe('their hair');
    expect(await tab.audit('library-conflict')).toEqual([]);
    await press(page, 'Save these choices');
    await saved(page);
    const identity = { hair: 'my hair', eyes: 'their eyes', extra: 'my scarf', feet: 'their boots' };
    expect((await stored('characters/ivo')).identity).toMatchObject(identity);
  });

  it('shares one edit between the form, the JSON and the toggles, and warns before leaving it', async () => {
    const tab = await open('/library/styles/ink');
    const { page } = tab;
    await follow(page, 'Fields');
    await page.getByLabel('Artist name').uncheck();
    expect(await tab.audit('library-fields')).toEqual([]);
    const asked = [];
    page.on('dialog', (dialog) => asked.push(dialog.message()) && dialog.dismiss());
    await follow(page, 'Styles');
    expect(asked).toEqual(['Leave without saving your changes?']);
    await follow(page, 'JSON');
    const text = await box(page, 'JSON').inputValue();
    await box(page, 'JSON').fill(`${text},`);
    await press(page, 'Save');
    await page.getByRole('alert').getByText('not JSON').waitFor();
    await box(page, 'JSON').fill(text.replace('ink wash', 'dry brush'));
    await press(page, 'Save');
    await saved(page);
    const expected = { style: { artistic_style: 'dry brush' }, default_fields: ['style::artistic_style'] };
    expect(await stored('styles/ink')).toMatchObject(expected);
  });

  it('creates, clones, transfers, deletes and restores', async () => {
    const tab = await open('/library/new/detailers');
    const { page } = tab;
    const dialog = page.getByRole('dialog');
    await box(page, 'Detailer name').fill('Fine lines');
    await press(page, 'Create');
    await press(page, 'Clone');
    await dialog.getByLabel('Name').fill('Twin');
    await page.keyboard.press('Enter');
    await page.getByRole('heading', { name: 'Twin', exact: true }).waitFor();
    await press(page, 'Transfer');
    await dialog.getByLabel('New kind').selectOption('style');
    await press(dialog, 'Transfer');
    await page.waitForURL('**/library/styles/twin');
    const file = join(parts.troupe.library, 'styles/twin.json');
    for (const way of ['Undo', 'Restore Twin']) {
      await press(page, 'Delete');
      await press(dialog, 'Move to the trash');
      await page.getByText('The entry is in the trash').waitFor();
      expect(existsSync(file)).toBe(false);
      if (way !== 'Undo') await follow(page, 'Trash');
      await press(page, way);
      await expect.poll(() => existsSync(file), { timeout: 30_000 }).toBe(true);
    }
    await page.getByText('The trash is empty').waitFor();
  });

  it('assigns outfits and looks without losing what is being typed', async () => {
    const tab = await open('/library/characters/mara');
    const { page } = tab;
    await box(page, 'Hair').fill('silver hair');
    expect(await tab.audit('library-entry')).toEqual([]);
    await follow(page, 'Outfits');
    await press(page, 'Assign an outfit');
    await press(page, 'Rain coat');
    await page.getByRole('button', { name: 'Unassign Rain coat' }).waitFor();
    await press(page, 'Link a look');
    await press(page, 'Storm worn');
    await page.getByRole('link', { name: 'Storm worn' }).waitFor();
    expect(await tab.audit('library-outfits')).toEqual([]);
    await press(page, 'Save');
    await expect
      .poll(() => stored('characters/mara'), { timeout: 30_000 })
      .toMatchObject({ identity: { hair: 'silver hair' }, assigned_outfit_ids: ['coat'] });
    expect((await stored('looks/storm')).character_ids).toEqual(['mara']);
  });

  it('renders a strengths sheet, saves a weight, and makes an image the cover', async () => {
    const tab = await open('/library/characters/mara?tab=strengths');
    const { page } = tab;
    await page.getByLabel('Cells').fill('2');
    await press(page, 'Render the sheet');
    await press(page, '1.2');
    await press(page, 'Save the weight');
    await page.getByText('Weight saved').waitFor();
    expect((await stored('characters/mara')).lora.lora_weight).toBe(1.2);
    expect(await tab.audit('library-strengths')).toEqual([]);
    await follow(page, 'Form');
    await page.getByLabel('LoRA name').fill('other.safetensors');
    await press(page, 'Save');
    await saved(page);
    expect(await page.getByAltText('One seed at each weight').count()).toBe(0);
    await page.getByLabel('LoRA name').fill('ink.safetensors');
    await press(page, 'Save');
    await saved(page);
    await page.getByLabel('Parts of the entry').getByText('Gallery').click();
    await page.getByRole('button', { name: 'Set as cover' }).first().click();
    await page.getByAltText('Cover', { exact: true }).waitFor();
  });

  it('shows a replaced cover in the grid, and asks before clearing it', async () => {
    const { page } = await open('/library/characters');
    const address = () => page.locator('.card', { hasText: 'Mara' }).locator('img').getAttribute('src');
    const before = await address();
    await follow(page, 'Mara');
    const buffer = await sharp({ create: { width: 64, height: 64, channels: 3, background: 'teal' } })
      .png()
      .toBuffer();
    const uploaded = page.waitForResponse((response) => response.request().method() === 'PUT');
    await page.locator('input[type=file]').setInputFiles({ name: 'new.png', mimeType: 'image/png', buffer });
    await uploaded;
    await press(page, 'Clear cover');
    await press(page.getByRole('dialog'), 'Cancel');
    await follow(page, 'Characters');
    expect(await address()).not.toBe(before);
    expect((await parts.troupe.get(`${API}/characters/mara/cover`)).headers.get('x-cover-fallback')).toBe('false');
  });

  it('makes an outfit in the form, and warns of unknown names and of a range that overrules a weight', async () => {
    await parts.troupe.post(`${API}/characters`, person('una', 'Una', { defaults: { outfit: 'coat' } }));
    const tab = await open('/library/characters/una?tab=outfits');
    const { page } = tab;
    await page.getByRole('listitem').filter({ hasText: 'Rain coat' }).getByText('Worn').waitFor();
    await follow(page, 'Form');
    await press(page, 'Add an outfit');
    await page.getByRole('dialog').getByLabel('Name').fill('gala');
    await page.keyboard.press('Enter');
    await page.getByRole('group', { name: 'gala' }).getByLabel('Top').fill('green gown');
    await page.getByLabel('Active outfit').fill('gala');
    await page.getByLabel('Outfit', { exact: true }).fill('cloak');
    await page.getByLabel('LoRA name').fill('nothing');
    await page.getByLabel('LoRA weight min').fill('0.4');
    await page.getByLabel('LoRA weight max').fill('0.9');
    await page.getByText('draws its weight from 0.4 to 0.9').waitFor();
    await expect
      .poll(() => page.locator('.doubt').allTextContents())
      .toEqual(expect.arrayContaining(['There is no outfit called "cloak".', 'There is no LoRA called "nothing".']));
    expect(await page.locator('.doubt').count()).toBe(2);
    expect(await tab.audit('library-wardrobe')).toEqual([]);
    await page.getByLabel('LoRA name').fill('');
    await press(page, 'Save');
    await saved(page);
    expect((await parts.troupe.post('/api/v1/prompt/preview', { character: 'una' })).body.positive).toContain(
      'green gown',
    );
  });

  it('restores an entry under another id when its own is taken', async () => {
    const post = (style_name) => parts.troupe.post(`${API}/styles`, { style_id: 'wax', style_name });
    await post('Old wax');
    await parts.troupe.request('DELETE', `${API}/styles/wax`);
    await post('New wax');
    const { page } = await open('/library/trash');
    await press(page, 'Restore Old wax');
    await page.getByLabel('Id').fill('beeswax');
    await page.keyboard.press('Enter');
    await page.getByText('The trash is empty').waitFor();
    expect([(await stored('styles/beeswax')).style_name, (await stored('styles/wax')).style_name]).toEqual([
      'Old wax',
      'New wax',
    ]);
  });

  it('generates the missing covers, with progress that survives a reload', async () => {
    const tab = await open('/library/outfits');
    const { page } = tab;
    parts.comfy.hold();
    await press(page, 'Generate missing covers');
    await page.getByRole('progressbar').waitFor();
    await tab.goto('/library/outfits');
    await page.getByRole('progressbar').waitFor();
    parts.comfy.release();
    await page.getByText('1 of 1 done').waitFor();
    await page.locator('.card-picture:not(.dimmed) img').waitFor();
  });
});
