import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Ajv2020 } from 'ajv/dist/2020.js';
import Sqlite from 'better-sqlite3';
import { describe, expect, it } from 'vitest';
import { KIND_NAMES, KINDS } from '../../../../core/library/entries/kinds.js';
import { SMALL } from '../../../rig/rendered.js';
import { writeFiles } from '../../../rig/scratch.js';
import { sharedStage } from '../../../rig/stage.js';

const OPERATOR_ID = '400000000000000001';
const WREN = '{\n  // mine\n  "character_name": "Wren",\n  "7": 1,\n  "big": 12345678901234567890,\n}\n';
const library = {
  'characters/wren.json': WREN,
  'characters/ines.json': {
    character_name: 'Ines',
    identity: { hair: ['red hair', 'bun'] },
    tags: { origin: 'x' },
    mine: 1,
  },
  'characters/late.json': { nsfw: true },
  'styles/chalk.json': { style_name: 'Chalk Dust', tags: ['soft_light'], lora: { lora_name: 'chalk.safetensors' } },
  'styles/ink.json': { tags: { mood: 'Soft light', nsfw: true } },
  'styles/oil.json': {},
  'scenes/mill.json': { scene: { background: 'windmill' }, tags: ['rural'], default_fields: ['scene::background'] },
  'presets/card.json': { scene: 'mill', style: 'oil' },
  'looks/broken.json': '{',
};
const parts = sharedStage({ library, env: { TROUPE_OPERATOR_IDS: OPERATOR_ID } });
const ask = (method, path, body = undefined, headers = {}) =>
  parts.troupe.request(method, `/api/v1/library${path}`, body, headers);
const refusal = (status, sentence = /./) => ({ status, body: { error: expect.stringMatching(sentence) } });
const textOf = (file) => readFileSync(join(parts.troupe.library, file), 'utf8');

function giveCover(kind, id) {
  const db = new Sqlite(join(parts.troupe.home, 'troupe.db'));
  db.prepare("INSERT INTO covers (kind, entry_id, file) VALUES (?, ?, 'covers/a.png')").run(kind, id);
  db.close();
}

describe('the library routes', () => {
  it('describe the kinds with schemas that accept the files, and report problems', async () => {
    const { kinds, problems } = (await ask('GET', '')).body;
    expect(problems).toMatchObject([{ file: 'looks/broken.json', type: 'broken', line: 1 }]);
    const character = kinds[0];
    expect(character).toMatchObject({ plural: 'characters', id_key: 'character_id', count: 3 });
    expect(character.schema.properties.lora.properties.lora_weight['x-field']).toBe('number');
    const accepts = new Ajv2020({ strict: false }).compile(character.schema);
    expect([library['characters/ines.json'], { identity: { hair: {} } }].map((data) => accepts(data))).toEqual([
      true,
      false,
    ]);
  });

  it('search, filter and page', async () => {
    giveCover('style', 'oil');
    const ids = async (search) => (await ask('GET', `/styles?${search}`)).body.items.map(({ id }) => id).join();
    const searches = [
      'query=DUST+cha',
      'tag=soft+light',
      'has_lora=false',
      'adult=true',
      'has_cover=true',
      'has_cover=false&adult=false',
      'query=zzz',
    ];
    expect(await Promise.all(searches.map(ids))).toEqual(['chalk', 'chalk,ink', 'ink,oil', 'ink', 'oil', 'chalk', '']);
    const { body } = await ask('GET', '/styles?limit=2');
    expect(body).toMatchObject({
      total: 3,
      items: [{ slug: 'chalk', lora: 'chalk.safetensors', has_cover: false }, {}],
    });
    expect(await ids(`cursor=${body.next}`)).toBe('oil');
  });

  it.each(KIND_NAMES)('create, read, replace, clone and delete a %s', async (kind) => {
    const { plural, idKey, nameKey } = KINDS[kind];
    const data = { zeta: 1, [idKey]: 'new_(one)', [nameKey]: 'New' };
    const created = await ask('POST', `/${plural}`, data);
    expect(created).toMatchObject({ status: 201, body: data });
    expect(await ask('POST', `/${plural}`, data)).toMatchObject(refusal(409));
    const path = created.headers.get('location').replace('/api/v1/library', '');
    const tag = { 'if-match': (await ask('GET', path)).headers.get('etag') };
    expect(await ask('PUT', path, { ...data, zeta: 2 }, tag)).toMatchObject({ status: 200, body: { zeta: 2 } });
    expect(await ask('PUT', path, data, tag)).toMatchObject({ status: 412, body: { code: 'precondition_failed' } });
    expect(await ask('DELETE', path, undefined, tag)).toMatchObject(refusal(412));
    expect((await ask('POST', `${path}/clone`, { id: 'twin' })).body).toMatchObject({ id: 'twin', name: 'New (copy)' });
    for (const gone of [path, `/${plural}/twin`]) expect((await ask('DELETE', `${gone}?hard=true`)).status).toBe(200);
    expect(await ask('GET', path)).toMatchObject(refusal(404));
  });

  it('keep comments, integer keys and long numbers through a client that cannot', async () => {
    const { body, bytes } = await ask('GET', '/characters/wren');
    expect(String(bytes)).toBe('{\n  "character_name": "Wren",\n  "7": 1,\n  "big": 12345678901234567890\n}');
    await ask('PUT', '/characters/wren', { ...body, character_name: 'Robin' });
    expect(textOf('characters/wren.json')).toBe(WREN.replace('Wren', 'Robin').replace('890,', '890'));
    await ask('PUT', '/characters/wren', String(bytes).replace('890', '891'));
    expect(textOf('characters/wren.json')).toContain('567891');
    await ask('POST', '/actions', '{"action_id":"hop","2":[98765432109876543210],"__proto__":{}}');
    expect(textOf('actions/hop.json').replace(/\s/g, '')).toBe('{"action_id":"hop","2":[98765432109876543210]}');
    expect((await ask('POST', '/actions/hop/clone')).body.id).toBe('hop_copy');
  });

  it.each([
    ['POST', '/styles', { style_id: 'a', lora: { lora_weight: 'heavy' } }, 400, /lora\.lora_weight/],
    ['POST', '/styles', { style_id: '../a' }, 400, /style_id/],
    ['POST', '/styles', {}, 400, /style_id/],
    ['POST', '/styles', [], 400, /one JSON object/],
    ['POST', '/styles', undefined, 400, /one JSON object/],
    ['POST', '/styles', `{"style_id":"a","b":${'['.repeat(40)}${']'.repeat(40)}}`, 400, /32/],
    ['POST', '/styles', { style_id: 'a', b: 'x'.repeat(2 ** 20) }, 413, /1 MB/],
    ['POST', '/styles', `{"style_id":"a","b":${'['.repeat(40)}${']'.repeat(40)},"b":1}`, 400, /32/],
    ['PUT', '/styles/oil', { style_id: 'other' }, 400, /Rename/],
    ['PUT', '/styles/oil/default-fields', { default_fields: ['stile::artist_name'] }, 400, /stile/],
    ['POST', '/styles/oil/transfer', { kind: 'presets' }, 400, /kinds/],
    ['DELETE', '/styles/chalk?delete_model=true', undefined, 400, /hard=true/],
    ['GET', '/hats', undefined, 404, /outfits/],
    ['DELETE', '/trash/..%2Fstyles', undefined, 404, /trash/],
  ])('refuse %s %s (%#)', async (method, path, body, status, sentence) => {
    expect(await ask(method, path, body)).toMatchObject(refusal(status, sentence));
  });

  it('save default fields, and rescan', async () => {
    const save = async (default_fields) => (await ask('PUT', '/styles/oil/default-fields', { default_fields })).body;
    expect([await save(['style::artist_name']), await save([])]).toEqual([
      { default_fields: ['style::artist_name'] },
      {},
    ]);
    writeFiles(parts.troupe.library, { 'detailers/crisp.json': {} });
    expect((await ask('POST', '/rescan')).body.kinds.find(({ kind }) => kind === 'detailer').count).toBe(1);
  });

  it('trash, list and restore the very file, but not over another entry', async () => {
    const before = textOf('styles/oil.json');
    const { body } = await ask('DELETE', '/styles/oil');
    expect(body.referrers).toMatchObject([{ kind: 'preset', id: 'card', fields: ['style'] }]);
    await ask('POST', '/styles', { style_id: 'OIL' });
    expect(await ask('POST', `/trash/${body.trash_id}/restore`)).toMatchObject(refusal(409));
    await ask('DELETE', '/styles/oil');
    const { items } = (await ask('GET', '/trash')).body;
    expect(items.map(({ id }) => id)).toEqual(['OIL', 'oil']);
    expect((await ask('DELETE', `/trash/${items[0].trash_id}`)).status).toBe(204);
    expect((await ask('POST', `/trash/${body.trash_id}/restore`)).body).toMatchObject({ id: 'oil', has_cover: true });
    expect([textOf('styles/oil.json'), (await ask('GET', '/trash')).body.items]).toEqual([before, []]);
  });

  it('take the cover and the images along on a rename and a transfer', async () => {
    const { troupe } = parts;
    await troupe.job((await troupe.generate({ scene: 'mill', ...SMALL }))[0]);
    giveCover('scene', 'mill');
    const count = async (search) => (await troupe.get(`/api/v1/gallery?${search}`)).body.items.length;
    const found = () => Promise.all(['scene=mill', 'scene=barn', 'detailer=barn'].map(count));
    expect((await ask('POST', '/scenes/mill/rename', { id: 'Barn' })).body).toMatchObject({
      id: 'Barn',
      has_cover: true,
    });
    expect([await found(), JSON.parse(textOf('presets/card.json')).scene]).toEqual([[0, 1, 0], 'Barn']);
    const { body } = await ask('POST', '/scenes/barn/transfer', { kind: 'detailers', data: { prompt: 'hay' } });
    expect(body).toMatchObject({ kind: 'detailer', tags: ['rural'], has_cover: true, referrers: [{ id: 'card' }] });
    expect(await found()).toEqual([0, 0, 1]);
    expect(JSON.parse(textOf(body.file))).toEqual({
      detailer_id: 'Barn',
      scene: { background: 'windmill' },
      tags: ['rural'],
      prompt: 'hay',
    });
    expect(await ask('GET', '/scenes/barn')).toMatchObject(refusal(404));
  });
});

describe('/library', () => {
  let member = null;
  const operator = () => {
    member ??= parts.discord.addMember({ id: OPERATOR_ID });
    return { member };
  };
  async function open(line, options) {
    const opener = parts.discord.slash(`library ${line}`, options, operator());
    const { components } = await opener.modal();
    const shown = Object.fromEntries(components.map(({ component }) => [component.custom_id, component.value]));
    return { shown, submit: (values, sentence) => parts.discord.submitModal(opener, values).reply(sentence) };
  }
  const ines = () => JSON.parse(textOf('characters/ines.json'));

  it('is refused to members, and hides what the channel may not show', async () => {
    const { discord } = parts;
    expect((await discord.slash('library add', { kind: 'scene' }).reply(/operator/i)).ephemeral).toBe(true);
    await discord.slash('library edit', { kind: 'character', entry: 'late' }, operator()).reply(/has no character/);
    const offered = (who) =>
      discord.autocomplete('library edit', { kind: 'character', entry: 'in' }, 'entry', who).choices();
    expect([await offered({}), (await offered(operator()))[0]]).toMatchObject([[], { value: 'ines' }]);
  });

  it.each(KIND_NAMES)('adds a %s', async (kind) => {
    const { submit } = await open('add', { kind });
    await submit(
      { name: 'Sea Fog', id: kind === 'checkpoint' ? 'sea_fog' : '', common: 'tags: grey, calm\nminor: no' },
      /Saved/,
    );
    const { idKey, nameKey, folder } = KINDS[kind];
    expect(JSON.parse(textOf(`${folder}/sea_fog.json`))).toEqual({
      [idKey]: 'sea_fog',
      [nameKey]: 'Sea Fog',
      tags: ['grey', 'calm'],
      minor: false,
    });
  });

  it('merges with an edit to another part, and hands back one that clashes', async () => {
    const entry = { kind: 'character', entry: 'ines' };
    const [first, second, third] = [await open('edit', entry), await open('edit', entry), await open('edit', entry)];
    await first.submit({ own: first.shown.own.replace('identity.eyes: ', 'identity.eyes: (green:1.1)') }, /Saved/);
    await second.submit({ lora: 'lora.lora_weight: 0.5' }, /Saved/);
    const merged = {
      ...library['characters/ines.json'],
      identity: { hair: ['red hair', 'bun'], eyes: '(green:1.1)' },
      lora: { lora_weight: 0.5 },
    };
    expect(ines()).toEqual(merged);
    const answer = await third.submit({ own: 'identity.eyes: amber' }, /nothing was saved/);
    expect([ines(), answer.ephemeral, String(answer.attachments[0].bytes)]).toEqual([
      merged,
      true,
      expect.stringContaining('amber'),
    ]);
  });

  it.each([
    [{ own: 'stpes: 3' }, /stpes/],
    [{ own: 'steps: many' }, /"steps" must be a number/],
  ])('names what is wrong with %j', async (values, sentence) => {
    const { submit } = await open('add', { kind: 'preset' });
    expect((await submit({ name: 'Odd', ...values }, sentence)).attachments).toHaveLength(1);
  });
});
