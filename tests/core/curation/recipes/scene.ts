import { scratchFolder } from '../../../rig/scratch.js';

export const RECIPES = '/api/v1/recipes';
export const RAW = { 'content-type': 'application/octet-stream' };
export const TINY = { Size: '64x96', Model: 'beta' };

/** Starts a task and gives it, with its items, once it has ended. */
export async function runTask(troupe, action, body) {
  const started = await troupe.post(`${RECIPES}/${action}`, body);
  if (started.status !== 202) throw new Error(started.body.error);
  return ended(troupe, started.body.id);
}

export async function ended(troupe, id) {
  const path = `/api/v1/tasks/${id}`;
  const task = await troupe.program.until('the task to end', async () => {
    const { body } = await troupe.get(path);
    return body.finished_at && body;
  });
  return { ...task, items: (await troupe.get(`${path}/items`)).body.items };
}

/** Imports the files, and gives the id of the first recipe. */
export async function store(troupe, files, tags = []) {
  const [item] = (await runTask(troupe, 'import', { folders: [scratchFolder(files)], tags })).items;
  if (!item.result) throw new Error(item.error);
  return item.result.id;
}
