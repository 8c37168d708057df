import { join } from 'node:path';
import Sqlite from 'better-sqlite3';
import { afterAll, afterEach, expect } from 'vitest';
import { startLlm } from '../../../rig/llm/server.js';
import { scratchFolder } from '../../../rig/scratch.js';

const TAGS =
  '1girl red_hair green_eyes yellow_raincoat rubber_boots lighthouse night smile looking_at_viewer red_coat red boat nude';

/** One stand-in for a file, checked after each test. */
export async function sharedLlm(options = {}) {
  const llm = await startLlm(options);
  afterEach(() => {
    llm.hasTools = true;
    expect(llm.violations.splice(0)).toEqual([]);
  });
  afterAll(() => llm.close());
  return llm;
}

export function tagDatabase() {
  const file = join(scratchFolder(), 'tags.db');
  const db = new Sqlite(file);
  db.exec('CREATE TABLE tags (name TEXT, post_count INTEGER, category INTEGER)');
  for (const name of TAGS.split(' ')) db.prepare('INSERT INTO tags VALUES (?, 5000, 0)').run(name);
  db.close();
  return file;
}

export function endOf(troupe, { id }) {
  return troupe.program.until(`task ${id} to end`, async () => {
    const { body } = await troupe.get(`/api/v1/tasks/${id}`);
    return body.finished_at && body;
  });
}

export const OUTFIT = { outfit_name: 'Storm Gear', wardrobe: { top: 'yellow raincoat', footwear: ['rubber boots'] } };
export const CHARACTER = { character_name: 'Wren Tarn', identity: { base_specs: '1girl', hair: 'red hair' } };
export const SCENE = { scene_name: 'Beacon', scene: { background: 'lighthouse' } };
