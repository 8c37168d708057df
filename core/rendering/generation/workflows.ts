import { type Actor, assertOperator } from '../../base/access/actor.js';
import type { AuditLog } from '../../base/audit/audit-log.js';
import { UserError } from '../../base/common/errors.js';
import { didYouMean, nearNames } from '../../base/common/near-names.js';
import { createSerial } from '../../base/common/serial.js';
import { truncate } from '../../base/common/text.js';
import type { Database } from '../../base/db/database.js';
import { type Fact, fact } from '../../base/db/facts.js';
import type { Graph } from '../../comfy/client/graph.js';
import { ConversionError, convertWorkflow } from '../../comfy/convert/convert.js';
import type { Catalogue } from '../../library/entries/catalogue.js';
import { KnownWorkflows } from '../../planning/workflows/known-workflows.js';
import type { ListedWorkflow } from '../../planning/workflows/listing.js';
import type { Fleet } from '../queue/fleet.js';
import { knownModels, type ModelSource } from './known-models.js';

const MAX_QUOTED_LENGTH = 100;

export interface WorkflowsOptions {
  db: Database;
  audit: AuditLog;
  fleet: Fleet;
  modelIndex: ModelSource;
  catalogue(): Catalogue;
}

/** What the servers and the library can run, and the operator's switches. */
export interface Workflows {
  /** The same object until a server, the library, the model index or a switch changes. */
  current(): KnownWorkflows;
  /** As `current`, after asking the servers for news. */
  fresh(actor: Actor): Promise<KnownWorkflows>;
  setEnabled(actor: Actor, idOrName: string, enabled: boolean): Promise<ListedWorkflow>;
  /** What ComfyUI's own export would give, by the nodes of the first server that can convert it. */
  convert(actor: Actor, workflow: unknown): Promise<Graph>;
}

export function workflowSwitches(db: Database): Fact<Record<string, boolean>> {
  return fact(db, 'workflow-switches');
}

export async function openWorkflows(options: WorkflowsOptions): Promise<Workflows> {
  const { db, audit, fleet, modelIndex, catalogue } = options;
  const stored = workflowSwitches(db);
  const modelFacts = knownModels(modelIndex).find;
  const inTurn = createSerial();
  let switches = (await stored.read()) ?? {};
  let last: { sources: unknown[]; known: KnownWorkflows } | undefined;

  function current(): KnownWorkflows {
    const sources = [fleet.models, catalogue(), modelIndex.list('checkpoint'), switches];
    if (last?.sources.every((source, at) => source === sources[at])) return last.known;
    const servers = fleet.models?.servers ?? [];
    last = { sources, known: new KnownWorkflows({ catalogue: catalogue(), servers, switches, modelFacts }) };
    return last.known;
  }

  async function fresh(actor: Actor): Promise<KnownWorkflows> {
    assertOperator(actor);
    await fleet.refresh();
    await fleet.untilDiscovered();
    return current();
  }

  return {
    current,
    fresh,

    async setEnabled(actor, idOrName, enabled): Promise<ListedWorkflow> {
      const known = await fresh(actor);
      const workflow = known.find(idOrName);
      if (!workflow) {
        const names = known.all.map(({ name }) => name);
        const advice = didYouMean(nearNames(idOrName, names)) || ' "troupe workflows" lists them.';
        throw new UserError('not_found', `There is no workflow "${truncate(idOrName, MAX_QUOTED_LENGTH)}".${advice}`);
      }
      await inTurn(async () => {
        const next = { ...switches, [workflow.id]: enabled };
        await stored.write(next);
        switches = next;
      });
      await audit.record(actor, enabled ? 'workflow.on' : 'workflow.off', workflow.id);
      return { ...workflow, enabled };
    },

    async convert(actor, workflow): Promise<Graph> {
      await fresh(actor);
      let refusal: ConversionError | undefined;
      for (const { workflows } of fleet.models?.servers ?? []) {
        try {
          if (workflows) return convertWorkflow(workflow, workflows.definitions);
        } catch (error) {
          if (!(error instanceof ConversionError)) throw error;
          refusal ??= error;
        }
      }
      if (refusal) throw new UserError('invalid_request', refusal.message);
      throw new UserError(
        'unavailable',
        "Converting takes a server's node definitions, and none has answered. Start ComfyUI.",
      );
    },
  };
}
