import { once } from 'node:events';
import { McpServer } from '@modelcontextprotocol/server';
import { serveStdio } from '@modelcontextprotocol/server/stdio';
import { withCleanup } from '../../app/cleanup.js';
import { folderToRead } from '../../app/library-folder.js';
import { troupeVersion } from '../../core/base/common/version.js';
import type { Settings } from '../../core/base/settings/schema.js';
import { type Library, openLibrary } from '../../core/library/entries/library.js';
import { loadContentRules } from '../../core/planning/policy/content-rules.js';
import { openTagIndex } from '../../core/planning/tags/tag-index.js';
import { TAG_TOOLS } from '../../core/planning/tags/tools.js';
import type { ModelSource } from '../../core/rendering/generation/known-models.js';
import { modelsOnDisk } from '../../core/rendering/generation/models-on-disk.js';
import { createPlanner, type Planner } from '../../core/rendering/generation/planner.js';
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
