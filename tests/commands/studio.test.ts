import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { without } from '../rig/discord/permissions.js';
import { writeFiles } from '../rig/scratch.js';
import { sharedStage, stage } from '../rig/stage.js';
import { SLOW } from '../rig/tiers.js';
import { query, StudioDriver } from './studio-driver.js';

const OPERATOR_ID = '400000000000000001';
const LONG = 'very '.repeat(30);
const numbered = (count, make) =>
  Object.fromEntries(Array.from({ length: count }, (_, n) => make(String(n).padStart(5, '0'))));
const scene = (n) => [`scenes/room_${n}.json`, { scene_name: `Room ${n}`, scene: { background: `wall${n}` } }];
const library = {
  'characters/ines.json': {
    character_name: 'Ines',
    identity: { hair: 'silver hair', eyes: 'green eyes', scar: 'chin scar', extra: 'monocle' },
    default_fields: ['identity::hair', 'identity::eyes', 'identity::scar'],
    assigned_outfit_ids: ['zipped_parka'],
    wardrobe: { gala: { top: 'velvet cape' } },
  },
  'characters/otto.json': { character_name: 'Otto', identity: { hair: 'black hair' } },
  'characters/hidden.json': { character_name: 'Hidden', nsfw: true },
  'clothing/apron.json': { outfit_name: 'Apron', wardrobe: { top: 'apron' } },
  'clothing/zipped_parka.json': { outfit_name: 'Parka', wardrobe: { top: 'parka', headwear: 'wool hat' } },
  'looks/any.json': { look_name: 'Anyone', positive: 'windswept' },
  'looks/own.json': { look_name: 'Own', positive: 'sunburnt', character_ids: ['ines'] },
  'actions/wave.json': { action_name: 'Wave', action: { arms: 'waving' } },
  'actions/sit.json': { action_id: 'sit, still', action_name: 'Sit', action: { full_body: 'sitting' } },
  'styles/a.json': { style_id: `${LONG}pale`, style: { artistic_style: 'pastel' } },
  'styles/b.json': { style_id: `${LONG}dark`, style: { artistic_style: 'charcoal' } },
  'detailers/crisp.json': { detailer_name: 'Crisp', prompt: 'crisp lines' },
  'checkpoints/alpha.json': { checkpoint_path: 'alpha.safetensors', checkpoint_name: 'Small', width: 64, height: 64 },
  'checkpoints/gamma.json': { checkpoint_path: 'gamma.safetensors', nsfw: true },
  'presets/card.json': { preset_name: 'Card', prompt: 'stamp border', scene: 'room_00003' },
  'presets/Broken.json': '{',
  ...numbered(45, scene),
};
const comfy = { checkpoints: ['alpha.safetensors', 'beta.safetensors', 'gamma.safetensors'] };

describe('/studio', () => {
  const parts = sharedStage({ library, comfy, env: { TROUPE_OPERATOR_IDS: OPERATOR_ID } });
  const open = (who = {}, options = {}) => StudioDriver.open(parts, who, options);
  const lastPlan = () => JSON.parse(query(parts.troupe, 'SELECT plan FROM jobs ORDER BY id DESC LIMIT 1')[0].plan);

  it('mixes all nine kinds in private, and renders the prompt that it previewed', async () => {
    const panel = await open();
    expect(panel.message.ephemeral).toBe(true);
    expect((await panel.generate().reply()).text).toMatch(/Say what to draw/);
    await panel.tick('Ines');
    await panel.pick('Outfit', 'Parka');
    await panel.pick('Look', 'Own');
    await panel.pick('Actions', 'Wave', 'Sit');
    await panel.pick('Preset', 'Card');
    await panel.pick('Scenes', 'Room 00001');
    await panel.tab('Styles');
    await panel.tick(panel.options.find(({ description }) => description?.endsWith('pale')).value);
    await panel.pick('Detailers', 'Crisp');
    await panel.pick('Checkpoint', 'Small');
    await panel.pick('Shape', 'square');
    await panel.fill('Your words', { Prompt: 'red kite', LoRAs: 'ink:0.5', Seed: '7' });
    const wanted = 'silver hair,sunburnt,parka,waving,sitting,wall00001,stamp border,red kite,pastel,crisp lines';
    expect(panel.prompt.split(', ')).toEqual(expect.arrayContaining(wanted.split(',')));

    expect((await panel.generate().image()).message.ephemeral).toBe(false);
    expect(lastPlan()).toMatchObject({ positive: panel.prompt, seed: '7', loras: [{ weight: 0.5 }] });
    await panel.press('Start over');
    expect(panel.prompt).toBeUndefined();
  });

  it("offers nothing forbidden, even to a forged choice, and the character's own things first", async () => {
    const panel = await open();
    expect(panel.labels).toEqual(['Random', 'Ines', 'Otto']);
    await parts.discord
      .choose(panel.message, panel.message.selects[1].custom_id, 'hidden', { force: true })
      .reply(/Pick another/);
    expect(panel.text).not.toMatch(/Hidden/);
    await panel.tick('Ines');
    await panel.tab('Checkpoint');
    expect(panel.labels).toEqual(['Random', 'Small', 'beta']);
    await panel.tab('Look');
    expect(panel.labels).toEqual(['Random', 'Own', 'Anyone']);
    await panel.pick('Outfit', 'gala');
    expect(panel.labels).toEqual(['Random', 'gala', 'Parka', 'Apron']);
    await panel.pick('Character', 'Otto');
    expect(panel.prompt).toMatch(/black hair/);
  });

  it('keeps choices across pages and searches, up to ten', async () => {
    const panel = await open();
    await panel.pick('Scenes', 'Room 00002');
    await panel.press('Previous');
    expect(panel.text).toMatch(/Page 3 of 3 · 45 in all/);
    await panel.tick('Room 00044');
    await panel.fill('Search', { search: 'ROOM 00021' });
    await panel.tick('Room 00021');
    expect(panel.prompt).toBe('wall00002, wall00044, wall00021');
    await panel.choose('Remove a choice', 'Room 00044');
    await panel.press('Show all');
    await panel.tick(...panel.labels.slice(1, 12));
    expect(panel.text).toMatch(/At most 10/);
    await panel.tick();
    expect(panel.prompt).toBe('wall00021');
    await panel.press('Clear');
    expect(panel.prompt).toBeUndefined();
    await panel.fill('Search', { search: 'zeppelin' });
    expect(panel.text).toMatch(/Nothing matches "zeppelin"/);
  });

  it("switches single fields, and leaves the entries' own choices for the rest", async () => {
    const panel = await open();
    await panel.tick('Ines');
    await panel.pick('Outfit', 'Parka');
    const before = panel.prompt;
    await panel.tab('Fields');
    expect(panel.labels.filter((label) => !panel.ticked.includes(label))).toEqual(['name', 'identity: extra']);
    await panel.tick(...panel.ticked.filter((label) => label !== 'wardrobe: headwear'));
    expect(panel.prompt).toBe(before.replace('wool hat, ', ''));
    await panel.tick(...panel.ticked, 'identity: extra');
    expect(panel.prompt).toMatch(/monocle, chin scar, parka/);
    await panel.press('Clear');
    expect(panel.prompt).toBe(before);
  });

  it('shows a refusal in the panel, and keeps the words for correcting', async () => {
    const panel = await open();
    await panel.fill('Your words', { Prompt: '@everyone **kite**', Seed: 'soon' });
    expect(panel.text).toMatch(/⚠️ seed: must be a whole number/);
    await panel.fill('Your words', { Seed: '' });
    expect(panel.prompt).toContain('\\*\\*kite');
    expect(panel.message.pinged).toEqual([]);
    await panel.fill('Your words', { Prompt: 'nude' });
    expect(panel.text).toMatch(/⚠️.*not allowed here/);
    expect(await panel.generate().reply(/not allowed here/)).toMatchObject({ ephemeral: true });
    await panel.fill('Your words', { Prompt: '*'.repeat(4000), Negative: '_'.repeat(4000) });
    await panel.tab('Styles');
    await panel.press('Show covers');
    expect(panel.prompt).toMatch(/…$/);
  });

  it('shows covers, but none from a private picture and none without the right to attach files', async () => {
    const secret = await open({}, { private: true });
    await secret.tick('Otto');
    expect((await secret.generate().image()).message.ephemeral).toBe(true);
    const panel = await open();
    await panel.tick('Otto');
    expect(panel.message.attachments).toEqual([]);
    await panel.generate().image();
    await panel.tab('Outfit');
    expect(panel.message.attachments.map(({ name }) => name)).toEqual(['cover-0.webp']);
    await panel.press('Start over');
    expect(panel.message.attachments).toEqual([]);
    await panel.press('Show covers');
    expect(JSON.stringify(panel.message.components)).toMatch(/"Otto\\n[^}]*}],"accessory"/);

    const bare = await open({ channel: parts.discord.addChannel({ botPermissions: without('AttachFiles') }) });
    await bare.tick('Otto');
    expect(bare.message.attachments).toEqual([]);
  });

  it("keeps a member's presets to themselves and out of the library", async () => {
    const panel = await open();
    await panel.tick('Otto');
    const form = await panel.fill('Save as preset', { Name: 'Mine' });
    expect(form.components).toHaveLength(1);
    await panel.tick('Ines');
    await panel.fill('Save as preset', { Name: 'MINE' });
    expect(panel.text).toMatch(/Replaced your preset/);
    await panel.press('Start over');
    await panel.tab('My presets');
    await panel.choose('Load a preset', 'MINE');
    expect(panel.prompt).toMatch(/silver hair/);
    expect(readdirSync(join(parts.troupe.library, 'presets'))).not.toContain('mine.json');

    const other = await open();
    await other.tab('My presets');
    expect(other.labels).toEqual([]);
    await panel.choose('Delete a preset', 'MINE');
    expect(panel.labels).toEqual([]);
  });

  it("writes an operator's preset so that it renders alike, under a safe and free id", async () => {
    const panel = await open({ member: parts.discord.addMember({ id: OPERATOR_ID }) });
    await panel.tick('Ines');
    await panel.pick('Actions', 'Wave', 'Sit');
    await panel.pick('Preset', 'Card');
    await panel.tab('Fields');
    await panel.tick(...panel.ticked.filter((label) => label !== 'identity: eyes'));
    await panel.fill('Your words', { Prompt: 'red kite' });
    for (const name of ['../../Évening', 'CON', 'broken', '水墨', 'card!'])
      await panel.fill('Save as preset', { name });
    await panel.fill('Save as preset', { name: 'card' });
    expect(panel.text).toMatch(/already has a preset/);
    await panel.fill('Save as preset', { name: 'Random' });
    expect(panel.text).toMatch(/other than "random"/);
    await panel.fill('Save as preset', { name: 'Own', audience: 'Only me' });

    const folder = join(parts.troupe.library, 'presets');
    const ids = ['Broken', 'broken_2', 'card', 'card_2', 'con_2', 'evening', 'preset'];
    expect(readdirSync(folder).sort()).toEqual(ids.map((id) => `${id}.json`));
    expect(readFileSync(join(folder, 'Broken.json'), 'utf8')).toBe('{');
    const { body } = await parts.troupe.post('/api/v1/prompt/preview', { preset: 'evening' });
    expect(body.positive).toBe(panel.prompt);
  });

  it('keeps ten panels for a member, and turns an older one into a new one with the last mix', async () => {
    const first = await open();
    await first.tick('Otto');
    for (let count = 0; count < 10; count++) await open({ member: first.member });
    await first.press('Generate');
    expect(first.text).toMatch(/black hair.*too old/s);
    expect(query(parts.troupe, 'SELECT id FROM studio_panels WHERE owner_id = ?', first.member.id)).toHaveLength(10);
  });

  it('works after a restart during which the library changed', async () => {
    const { troupe } = parts;
    const panel = await open();
    await panel.pick('Scenes', 'Room 00001', 'Room 00002');
    await troupe.stop();
    for (const n of ['00002', '00004']) rmSync(join(troupe.library, scene(n)[0]));
    writeFiles(troupe.library, { 'scenes/attic.json': { scene: { background: 'rafters' } } });
    await troupe.start();

    await panel.tick('Room 00001', 'Room 00002', 'Room 00004');
    expect(panel.text).toMatch(/Room 00001, \(not available here\).*left the library/s);
    await panel.choose('Remove a choice', '(not available here)');
    await panel.tick('Room 00001', 'attic');
    await panel.generate().image();
    expect(lastPlan().positive).toBe('wall00001, rafters');
  });
});

it('pages and searches 10,000 entries', SLOW, async () => {
  const panel = await StudioDriver.open(await stage({ library: numbered(10_000, scene) }));
  await panel.tab('Scenes');
  await panel.press('Previous');
  expect(panel.text).toMatch(/Page 500 of 500/);
  await panel.tick('Room 09999');
  await panel.fill('Search', { search: '07654' });
  await panel.tick('Room 07654');
  expect(panel.prompt).toBe('wall09999, wall07654');
});
