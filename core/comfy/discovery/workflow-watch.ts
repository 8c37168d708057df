import { isDeepStrictEqual } from 'node:util';
import { messageOf } from '../../base/common/errors.js';
import type { Log } from '../../base/common/log.js';
import type { NodeDefinitions } from '../client/node-definitions.js';
import type { ComfyServer } from '../client/server.js';
import { Discovery, otherLoadersIn } from './discovery.js';
import type { ServerWorkflows } from './found-workflow.js';

/** Longer lists of choices are a server's files, repeated on every node that loads them. */
const MAX_SENT_OPTIONS = 300;

/** Keeps one server's workflows current, by looking again after each of its probes. */
export class WorkflowWatch {
  /** Undefined until the server has been read once. */
  workflows: ServerWorkflows | undefined;
  readonly #server: ComfyServer;
  readonly #discovery: Discovery;
  readonly #changed: () => void;
  readonly #log: Log;
  #definitions: NodeDefinitions | undefined;
  #looking: Promise<void> | undefined;

  constructor(server: ComfyServer, changed: () => void, log: Log) {
    this.#server = server;
    this.#discovery = new Discovery(server.api);
    this.#changed = changed;
    this.#log = log;
    server.on('probed', () => {
      this.#looking ??= this.#look().finally(() => {
        this.#looking = undefined;
      });
    });
  }

  /** Resolves when the look that is under way, if any, has ended. */
  async settled(): Promise<void> {
    await this.#looking;
  }

  async #look(): Promise<void> {
    const server = this.#server;
    const { definitions } = server;
    if (!definitions) return;
    // Checkpoints must not wait on templates that cannot be read. The next probe tries again.
    const found = await this.#discovery.read(definitions).catch((error: unknown) => {
      this.#log.debug({ err: error }, `The workflows of ${server.api.url} could not be read: ${messageOf(error)}`);
      return this.workflows?.found ?? [];
    });
    if (found === this.workflows?.found && definitions === this.#definitions) return;
    const otherLoaders = otherLoadersIn(found);
    if (!isDeepStrictEqual(otherLoaders, server.otherLoaders)) {
      // A probe that is under way has started with the old list.
      await server.refresh();
      server.otherLoaders = otherLoaders;
      await server.refresh();
    }
    this.#definitions = definitions;
    this.workflows = { definitions: withoutLongLists(definitions), found };
    this.#changed();
  }
}

function withoutLongLists({ classes, replacements }: NodeDefinitions): NodeDefinitions {
  const shortened = Object.entries(classes).map(([name, nodeClass]) => {
    const inputs = nodeClass.inputs.map((input) =>
      (input.options?.length ?? 0) > MAX_SENT_OPTIONS ? { ...input, options: [] } : input,
    );
    return [name, { ...nodeClass, inputs }];
  });
  return { classes: Object.fromEntries(shortened), replacements };
}
