import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import Sqlite from 'better-sqlite3';
import sharp from 'sharp';
import { expect, it } from 'vitest';
import { connectMcp } from '../rig/mcp.js';
import { SMALL } from '../rig/rendered.js';
import { writeModel } from '../rig/safetensors.js';
import { scratchFolder, writeFiles } from '../rig/scratch.js';
import { stage } from '../rig/stage.js';
import { Troupe } from '../rig/troupe.js';

function danbooruMcpDatabase() {
  const file = join(scratchFolder(), 'tags.db');
  const db = new Sqlite(file);
  db.exec(`CREATE TABLE tags (id INTEGER PRIMARY KEY, name TEXT, post_count INTEGER, category INTEGER,
      category_name TEXT, is_deprecated INTEGER);
    INSERT INTO tags VALUES (1, 'lantern', 900, 0, 'general', 0), (2, 'paper_lantern', 4000, 0, 'general', 0),
      (3, 'lantern_glow', 50, 0, 'general', 1)`);
  db.close();
  return file;
}

it("answers danbooru-mcp's three tools from its database, and leaves that file as it was", async () => {
  const file = danbooruMcpDatabase();
  const before = readFileSync(file);
  const { data } = await connectMcp(new Troupe({ env: { DANBOORU_TAGS_DB: file } }));
  expect((await data('search_tags', { query: 'lantern', limit: 2 })).result).toEqual([
    { name: 'lantern', post_count: 900, category: 'general', is_deprecated: false },
    { name: 'paper_lantern', post_count: 4000, category: 'general', is_deprecated: false },
  ]);
  expect((await data('suggest_tags', { partial: 'lantern_' })).result.map(({ name }) => name)).not.toContain(
    'lantern_glow',
  );
  expect(await data('validate_tags', { tags: ['Paper Lantern', 'lantern_glow', 'zzzz'] })).toMatchObject({
    valid: ['Paper Lantern'],
    deprecated: ['lantern_glow'],
    invalid: ['zzzz'],
  });
  expect(readFileSync(file).equals(before)).toBe(true);
});

it('searches, reads and previews the library as it stands, and says what is missing for the rest', async () => {
  const troupe = new Troupe({
    library: {
      'characters/wren.json': { character_name: 'Wren', identity: { hair: 'silver hair' }, mine: 1 },
      'characters/hidden.json': { identity: { hair: 'silver hair' }, nsfw: true },
    },
  });
  const { data, refusal } = await connectMcp(troupe);
  expect((await data('search_library', { query: 'Silver' })).result).toEqual([
    { kind: 'character', id: 'wren', slug: 'wren', name: 'Wren' },
  ]);
  expect(await data('get_entry', { kind: 'character', id: 'WREN' })).toMatchObject({ mine: 1 });
  expect(await refusal('get_entry', { kind: 'character', id: 'wrem' })).toMatch(/Did you mean "wren"/);
  expect(await refusal('get_entry', { kind: 'character', id: 'hidden' })).toMatch(/no character/);

  writeFiles(troupe.library, { 'scenes/mill.json': { scene: { background: 'old mill' } } });
  const selection = { character: 'wren', scene: 'mill', seed: '3' };
  const flags = Object.entries(selection).flatMap(([key, value]) => [`--${key}`, value]);
  expect(await data('preview_prompt', selection)).toEqual(
    JSON.parse((await troupe.run(['prompt', '--json', ...flags])).stdout),
  );
  expect(await refusal('preview_prompt', { prompt: 'nsfw' })).toMatch(/adult content/);
  expect(await refusal('search_tags', { query: 'cat' })).toMatch(/troupe tags/);
  expect(await refusal('generate', selection)).toMatch(/troupe start/);
});

it("previews a LoRA with its sidecar's trigger words and weight", async () => {
  const root = scratchFolder();
  const sidecar = { civitai: { trainedWords: ['sumi'] }, usage_tips: '{"strength": 0.6}' };
  writeModel(join(root, 'ink.safetensors'), { sidecar });
  const { data } = await connectMcp(new Troupe({ env: { LORA_DIRS: root } }));
  expect(await data('preview_prompt', { prompt: 'a kite', lora: 'ink' })).toMatchObject({
    positive: 'a kite, sumi',
    loras: [{ weight: 0.6 }],
  });
});

it('renders on the running Troupe, and hands over a job that outlasts the wait', async () => {
  const { troupe, comfy } = await stage({ discord: false });
  const { client, data } = await connectMcp(troupe);
  comfy.hold();
  const [{ id, result }] = (await data('generate', { character: 'mara_voss', ...SMALL, wait_seconds: 0 })).jobs;
  expect(result).toBeNull();
  comfy.release();
  const { content, structuredContent } = await client.callTool({ name: 'get_job', arguments: { id } });
  expect(structuredContent.jobs[0].status).toBe('done');
  expect(await sharp(Buffer.from(content[1].data, 'base64')).metadata()).toMatchObject({ format: 'webp', ...SMALL });
});
