import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { answers } from '../../../rig/llm/server.js';
import { a1111Png } from '../../../rig/recipe-pictures.js';
import { writeFiles } from '../../../rig/scratch.js';
import { stage } from '../../../rig/stage.js';
import { Troupe } from '../../../rig/troupe.js';
import { endOf, SCENE, sharedLlm } from '../../curation/authoring/setup.js';
import { picture } from '../../curation/packs/samples.js';
import { RAW, runTask, store, TINY } from '../../curation/recipes/scene.js';
import { TAG_LIST } from '../../planning/tags/samples.js';

const llm = await sharedLlm();
const LIBRARY = {
  'scenes/pier.json': { scene_name: 'Pier' },
  'scenes/attic.json': { scene_name: 'Attic' },
  'llm/scene.md': 'Only harbours.',
  'locales/fr.json': '{"progress.cancel": "Arrêter"}',
};
const PNG = { 'content-type': 'image/png' };

it('restores all that a home can hold, in another folder and with the original gone', async () => {
  const options = { discord: false, library: LIBRARY, env: llm.env, comfy: { loras: ['ink.safetensors'] } };
  const { troupe, comfy } = await stage(options);
  async function send(method, path, body, headers) {
    const answer = await troupe.request(method, `/api/v1/${path}`, body, headers);
    expect(answer.status, answer.body?.error).toBeLessThan(300);
    return answer.body;
  }
  async function draftOn(instance) {
    llm.script(answers(SCENE));
    return endOf(instance, (await instance.post('/api/v1/drafts', { kind: 'scene', description: 'a beacon' })).body);
  }

  await troupe.program.until('the models', async () => (await troupe.get('/api/v1/models/ink')).status === 200);
  await send('PUT', 'models/ink/preview', await picture('teal'), PNG);
  await send('PUT', 'library/scenes/pier/cover', await picture('navy'), PNG);
  await send('POST', 'pools', { name: 'inks', locked: [{ name: 'ink' }] });
  const { trash_id } = await send('DELETE', 'library/scenes/attic');
  const recipe = await store(troupe, { 'a.png': a1111Png('a windmill', '', TINY) });
  const upload = await send('POST', 'recipes/uploads?name=b.png', a1111Png('a kiln', '', TINY), RAW);
  await send('POST', 'recipes/uploads?name=not.db', Buffer.from('SQLite format 3\0 and nothing more'), RAW);
  await draftOn(troupe);
  writeFiles(troupe.folder, { 'list.csv': TAG_LIST });
  expect((await troupe.run(['tags', 'import', 'list.csv'])).code).toBe(0);

  const paths = [
    ...['models/ink/preview', 'library/scenes/pier/cover', 'pools', 'library/scenes', 'library/trash', 'drafts'],
    ...[`recipes/${recipe}`, `recipes/${recipe}/image`, 'tags/search?query=cat'],
  ];
  const stateOf = (instance) =>
    Promise.all(
      paths.map(async (path) => {
        const { status, bytes } = await instance.get(`/api/v1/${path}`);
        return { path, status, content: bytes.toString('latin1') };
      }),
    );
  const original = await stateOf(troupe);
  expect(original.filter(({ status }) => status !== 200)).toEqual([]);
  const backup = await troupe.run(['backup', '--json']);
  expect(backup.code, backup.stderr).toBe(0);
  await troupe.stop();
  for (const folder of [troupe.home, troupe.library]) rmSync(folder, { recursive: true });

  const copy = new Troupe({ comfy, env: llm.env });
  onTestFinished(() => copy.close());
  expect((await copy.run(['restore', JSON.parse(backup.stdout).file])).code).toBe(0);
  await copy.start();
  await copy.program.until('the models', async () => (await copy.get('/api/v1/models/ink')).status === 200);
  expect(await stateOf(copy)).toEqual(original);
  expect((await copy.post(`/api/v1/library/trash/${trash_id}/restore`)).body.name).toBe('Attic');
  expect(await runTask(copy, 'import', { uploads: [upload.id] })).toMatchObject({ done: 1 });
  await draftOn(copy);
  expect(llm.requests.at(-1).messages[0].content).toContain('Only harbours.');
  expect(readFileSync(join(copy.library, 'locales/fr.json'), 'utf8')).toBe(LIBRARY['locales/fr.json']);
});
