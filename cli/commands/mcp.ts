import { once } from 'node:events';
import { McpServer } from '@modelcontextprotocol/server';
import { serveStdio } from '@modelcontextprotocol/server/stdio';
import { troupeVersion } from '../../core/common/version.js';
import type { ModelSource } from '../../core/generation/known-models.js';
import { modelsOnDisk } from '../../core/generation/models-on-disk.js';
import { createPlanner, type Planner } from '../../core/generation/planner.js';
import { type Library, openLibrary } from '../../core/library/library.js';
import { loadContentRules } from '../../core/policy/content-rules.js';
import type { Settings } from '../../core/settings/schema.js';
import { openTagIndex } from '../../core/tags/tag-index.js';
import { TAG_TOOLS } from '../../core/tags/tools.js';
import { withCleanup } from '../cleanup.js';
import { folderToRead } from '../library-folder.js';
import { createLog } from '../log.js';
import { generateTools } from '../mcp/generate-tools.js';
import { libraryTools } from '../mcp/library-tools.js';
import { answer, registerTool, tool } from '../mcp/tool.js';
import { untilStopped } from '../stop-signal.js';

/** Takes no lock on the home, so any number can run beside `troupe start`. */
export function mcp(settings: Settings): Promise<void> {
  return withCleanup(async (cleanup) => {
    const log = createLog('warn');
    const tags = openTagIndex(settings);
    cleanup.add(() => tags.close());
    const rules = loadContentRules();
    let library: Promise<Library> | undefined;

    async function freshPlanner(modelIndex?: ModelSource): Promise<Planner> {
      library ??= openLibrary({ folder: folderToRead(settings), db: ':memory:', log });
      const catalogue = await (await library).rescan();
      return createPlanner({ catalogue: () => catalogue, models: () => undefined, modelIndex, rules, settings });
    }

    const tools = [
      ...TAG_TOOLS.map((tagTool) => tool({ ...tagTool, run: (args) => answer(tagTool.run(tags, args)) })),
      ...libraryTools(freshPlanner, () => modelsOnDisk(settings)),
      ...generateTools(settings.TROUPE_HOME),
    ];
    const serving = serveStdio(() => {
      const server = new McpServer({ name: 'troupe', version: troupeVersion() }, { capabilities: { tools: {} } });
      for (const each of tools) registerTool(server, each, log);
      return server;
    });
    cleanup.add(() => serving.close());
    await Promise.race([untilStopped(), once(process.stdin, 'end')]);
  });
}
