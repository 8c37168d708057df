import { EventEmitter } from 'node:events';
import { pino } from 'pino';
import { createAuditLog } from '../../../../core/base/audit/audit-log.js';
import { openDatabase } from '../../../../core/base/db/database.js';
import { Tasks } from '../../../../core/base/tasks/tasks.js';
import { LIST_NAMES } from '../../../../core/comfy/client/capabilities.js';
import { openModels } from '../../../../core/models/index/models.js';
import { Fleet } from '../../../../core/rendering/queue/fleet.js';
import { modelServersOf } from '../../../../core/rendering/queue/model-servers.js';
import { scratchFolder } from '../../../rig/scratch.js';

/** The model index in this process, without a queue. Tasks are stored and never run. */
export async function openIndex(folders = {}, { database = ':memory:', home = scratchFolder() } = {}) {
  const db = await openDatabase(database);
  const log = pino({ level: 'error' });
  const fleet = new Fleet(async () => undefined);
  const tasks = new Tasks({ db, log, broker: { offer: async () => undefined, work: async () => undefined } });
  const works = [];
  const none = { LORA_DIRS: [], CHECKPOINT_DIRS: [], DIFFUSION_MODEL_DIRS: [], EMBEDDING_DIRS: [], COMFYUI_URL: [] };
  const models = await openModels({
    ...{ db, log, tasks, audit: createAuditLog({ db, log }) },
    settings: { ...none, TROUPE_HOME: home, ...folders },
    servers: modelServersOf({ fleet, events: new EventEmitter() }),
    background: { add: (work) => works.push(work) },
  });
  return {
    models,
    tasks,
    /** Tells the index what a server lists. */
    serve(name, lists) {
      const capabilities = { ...Object.fromEntries(LIST_NAMES.map((list) => [list, []])), ...lists };
      fleet.update(fleet.gpu(name), {
        type: 'server',
        name,
        online: true,
        revision: JSON.stringify(lists),
        capabilities,
      });
    },
    async close() {
      for (const work of works.splice(0)) await work.close();
      await db.destroy();
    },
  };
}
