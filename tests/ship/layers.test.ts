import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { beforeAll, describe, expect, it } from 'vitest';
import { scratchFolder } from '../rig/scratch.js';

const ROOT = fileURLToPath(new URL('../..', import.meta.url));
const CRUISER = join(ROOT, 'node_modules/dependency-cruiser/bin/dependency-cruise.mjs');
const LAYERS = ['core', 'bot', 'commands', 'api', 'app', 'cli'];

const importing = (...paths) => `${paths.map((path) => `import '${path}';\n`).join('')}export type Thing = string;\n`;
const importingType = (path) => `import type { Thing as Other } from '${path}';\nexport type Thing = Other[];\n`;

const CLEAN = {
  ...Object.fromEntries(
    ['discord.js', '@discordjs/builders', 'fastify', 'bullmq'].map((name) => [`node_modules/${name}/index.js`, '']),
  ),
  'core/base/common/text.ts': importing('node:fs'),
  'core/rendering/queue/queue.ts': importing('bullmq', '../../base/common/text.js', './embedded/pool.js'),
  'core/rendering/queue/embedded/pool.ts': importing('../../../base/common/text.js'),
  'bot/bot.ts': importing('discord.js', '../core/rendering/queue/queue.js'),
  'commands/imagine.ts': importing('@discordjs/builders', '../bot/bot.js', '../core/base/common/text.js'),
  'api/app.ts': importing('fastify', '../core/rendering/queue/queue.js'),
  'cli/main.ts': importing('../commands/imagine.js', '../bot/bot.js', '../api/app.js', '../core/base/common/text.js'),
  'app/start.ts': importing('../commands/imagine.js', '../api/app.js', '../core/services.js'),
  'core/services.ts': importing('./rendering/queue/queue.js'),
  'core/loose/file.ts': importing(),
  'api/console/main.ts': importingType('../app.js'),
  'tests/helper.ts': importing(),
};

/** The rule, the file that breaks it, and what that file imports. */
const BAD_IMPORTS = [
  ['core-direction', 'core/base/a/to-bot.ts', '../../../bot/bot.js'],
  ['core-direction', 'core/base/a/to-commands.ts', '../../../commands/imagine.js'],
  ['core-direction', 'core/base/a/to-api.ts', '../../../api/app.js'],
  ['core-direction', 'core/base/a/to-cli.ts', '../../../cli/main.js'],
  ['core-direction', 'core/base/a/to-app.ts', '../../../app/start.js'],
  ['app-direction', 'app/to-cli.ts', '../cli/main.js'],
  ['bot-direction', 'bot/to-app.ts', '../app/start.js'],
  ['commands-direction', 'commands/to-app.ts', '../app/start.js'],
  ['api-direction', 'api/to-app.ts', '../app/start.js'],
  ['area-order', 'core/base/a/to-rendering.ts', '../../rendering/queue/queue.js'],
  ['area-order', 'core/models/a/to-rendering.ts', '../../rendering/queue/queue.js'],
  ['area-order', 'core/members/a/to-services.ts', '../../services.js'],
  ['only-known-areas', 'bot/to-loose.ts', '../core/loose/file.js'],
  ['bot-direction', 'bot/to-commands.ts', '../commands/imagine.js'],
  ['bot-direction', 'bot/to-api.ts', '../api/app.js'],
  ['bot-direction', 'bot/to-cli.ts', '../cli/main.js'],
  ['commands-direction', 'commands/to-api.ts', '../api/app.js'],
  ['commands-direction', 'commands/to-cli.ts', '../cli/main.js'],
  ['api-direction', 'api/to-bot.ts', '../bot/bot.js'],
  ['api-direction', 'api/to-commands.ts', '../commands/imagine.js'],
  ['api-direction', 'api/to-cli.ts', '../cli/main.js'],
  ['core-knows-no-surface', 'core/base/a/discord.ts', 'discord.js'],
  ['core-knows-no-surface', 'core/base/a/builders.ts', '@discordjs/builders'],
  ['core-knows-no-surface', 'core/base/a/fastify.ts', 'fastify'],
  ['bullmq-only-in-queue', 'core/base/a/bullmq.ts', 'bullmq'],
  ['bullmq-only-in-queue', 'cli/bullmq.ts', 'bullmq'],
  ['core-subfolders-are-private', 'core/rendering/a/deep.ts', '../queue/embedded/pool.js'],
  ['console-knows-only-api', 'api/console/to-core.ts', '../../core/base/common/text.js'],
  ['server-knows-no-console', 'api/to-console.ts', './console/main.js'],
  ['no-tests-in-source', 'cli/to-tests.ts', '../tests/helper.js'],
  ['no-unresolved', 'cli/to-nothing.ts', './missing.js'],
];

function cruise(files) {
  const options = [CRUISER, '--config', join(ROOT, '.dependency-cruiser.cjs'), ...LAYERS];
  const settings = { cwd: scratchFolder({ ...CLEAN, ...files }), env: { ...process.env, NO_COLOR: '1' } };
  return new Promise((resolve) => {
    execFile(process.execPath, options, settings, (error, stdout, stderr) =>
      resolve({ failed: error !== null, report: (stdout + stderr).replace(/\s+/g, ' ') }),
    );
  });
}

describe('the import-direction check', () => {
  it('passes a clean tree, having read its modules', async () => {
    const { failed, report } = await cruise({});
    // With a TypeScript that it cannot drive, the tool finds no violations in 0 modules.
    expect(report).toMatch(/no dependency violations found \([1-9]\d* modules, [1-9]\d* dependencies/);
    expect(failed).toBe(false);
  });

  describe('on bad imports, even of types alone', () => {
    let result = { failed: false, report: '' };
    beforeAll(async () => {
      result = await cruise(Object.fromEntries(BAD_IMPORTS.map(([, file, target]) => [file, importingType(target)])));
    });

    it.each(BAD_IMPORTS)('fails with %s for %s', (rule, file) => {
      expect(result.report).toContain(`error ${rule}: ${file}`);
      expect(result.failed).toBe(true);
    });
  });

  it("fails when the console imports the API's code", async () => {
    const { failed, report } = await cruise({ 'api/console/page.tsx': importing('../app.js') });
    expect(report).toContain('error console-imports-only-types: api/console/page.tsx');
    expect(failed).toBe(true);
  });

  it('fails on a cycle between files', async () => {
    const { failed, report } = await cruise({ 'bot/a.ts': importing('./b.js'), 'bot/b.ts': importingType('./a.js') });
    expect(report).toContain('error no-file-cycle: bot/a.ts');
    expect(failed).toBe(true);
  });

  it.each([
    [
      'two folders',
      {
        'core/base/a/one.ts': importing('../b/two.js'),
        'core/base/a/two.ts': importing(),
        'core/base/b/one.ts': importingType('../a/two.js'),
        'core/base/b/two.ts': importing(),
      },
    ],
    [
      'three folders, from their subfolders',
      {
        'core/base/a/out/one.ts': importing('../../b/two.js'),
        'core/base/a/two.ts': importing(),
        'core/base/b/out/one.ts': importing('../../c/two.js'),
        'core/base/b/two.ts': importing(),
        'core/base/c/out/one.ts': importingType('../../a/two.js'),
        'core/base/c/two.ts': importing(),
      },
    ],
  ])('fails on a cycle in core between %s, though no files form one', async (_, files) => {
    const { failed, report } = await cruise(files);
    expect(report).toContain('error no-core-folder-cycle: core/base/a');
    expect(report).not.toContain('no-file-cycle');
    expect(failed).toBe(true);
  });
});
