import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { beforeAll, describe, expect, it } from 'vitest';
import { scratchFolder } from '../rig/scratch.js';

const ROOT = fileURLToPath(new URL('../..', import.meta.url));
const CRUISER = join(ROOT, 'node_modules/dependency-cruiser/bin/dependency-cruise.mjs');
const LAYERS = ['core', 'bot', 'commands', 'api', 'cli'];

const importing = (...paths) => `${paths.map((path) => `import '${path}';\n`).join('')}export type Thing = string;\n`;
const importingType = (path) => `import type { Thing as Other } from '${path}';\nexport type Thing = Other[];\n`;

const CLEAN = {
  ...Object.fromEntries(
    ['discord.js', '@discordjs/builders', 'fastify', 'bullmq'].map((name) => [`node_modules/${name}/index.js`, '']),
  ),
  'core/common/text.ts': importing('node:fs'),
  'core/queue/queue.ts': importing('bullmq', '../common/text.js', './embedded/pool.js'),
  'core/queue/embedded/pool.ts': importing('../../common/text.js'),
  'bot/bot.ts': importing('discord.js', '../core/queue/queue.js'),
  'commands/imagine.ts': importing('@discordjs/builders', '../bot/bot.js', '../core/common/text.js'),
  'api/app.ts': importing('fastify', '../core/queue/queue.js'),
  'cli/main.ts': importing('../commands/imagine.js', '../bot/bot.js', '../api/app.js', '../core/common/text.js'),
  'api/console/main.ts': importingType('../app.js'),
  'tests/helper.ts': importing(),
};

/** The rule, the file that breaks it, and what that file imports. */
const BAD_IMPORTS = [
  ['core-direction', 'core/a/to-bot.ts', '../../bot/bot.js'],
  ['core-direction', 'core/a/to-commands.ts', '../../commands/imagine.js'],
  ['core-direction', 'core/a/to-api.ts', '../../api/app.js'],
  ['core-direction', 'core/a/to-cli.ts', '../../cli/main.js'],
  ['bot-direction', 'bot/to-commands.ts', '../commands/imagine.js'],
  ['bot-direction', 'bot/to-api.ts', '../api/app.js'],
  ['bot-direction', 'bot/to-cli.ts', '../cli/main.js'],
  ['commands-direction', 'commands/to-api.ts', '../api/app.js'],
  ['commands-direction', 'commands/to-cli.ts', '../cli/main.js'],
  ['api-direction', 'api/to-bot.ts', '../bot/bot.js'],
  ['api-direction', 'api/to-commands.ts', '../commands/imagine.js'],
  ['api-direction', 'api/to-cli.ts', '../cli/main.js'],
  ['core-knows-no-surface', 'core/a/discord.ts', 'discord.js'],
  ['core-knows-no-surface', 'core/a/builders.ts', '@discordjs/builders'],
  ['core-knows-no-surface', 'core/a/fastify.ts', 'fastify'],
  ['bullmq-only-in-queue', 'core/a/bullmq.ts', 'bullmq'],
  ['bullmq-only-in-queue', 'cli/bullmq.ts', 'bullmq'],
  ['core-subfolders-are-private', 'core/a/deep.ts', '../queue/embedded/pool.js'],
  ['console-knows-only-api', 'api/console/to-core.ts', '../../core/common/text.js'],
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
        'core/a/one.ts': importing('../b/two.js'),
        'core/a/two.ts': importing(),
        'core/b/one.ts': importingType('../a/two.js'),
        'core/b/two.ts': importing(),
      },
    ],
    [
      'three folders, from their subfolders',
      {
        'core/a/out/one.ts': importing('../../b/two.js'),
        'core/a/two.ts': importing(),
        'core/b/out/one.ts': importing('../../c/two.js'),
        'core/b/two.ts': importing(),
        'core/c/out/one.ts': importingType('../../a/two.js'),
        'core/c/two.ts': importing(),
      },
    ],
  ])('fails on a cycle in core between %s, though no files form one', async (_, files) => {
    const { failed, report } = await cruise(files);
    expect(report).toContain('error no-core-folder-cycle: core/a');
    expect(report).not.toContain('no-file-cycle');
    expect(failed).toBe(true);
  });
});
