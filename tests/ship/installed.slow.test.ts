import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { SMALL } from '../rig/rendered.js';
import { stage } from '../rig/stage.js';
import { PACKAGE } from '../rig/troupe.js';

const shippedFiles = () =>
  ['dist', 'data'].flatMap((folder) =>
    readdirSync(join(PACKAGE, folder), { recursive: true }).map(
      (name) => `${name} ${statSync(join(PACKAGE, folder, name)).mtimeMs}`,
    ),
  );

// CI also runs this on a package installed from a tarball and from git, which it names in TROUPE_TEST_PACKAGE.
it('runs the main job and serves the console, leaving no state in the package', async () => {
  const before = [...readdirSync(PACKAGE), ...shippedFiles()];
  const { troupe, discord } = await stage({ child: true, cold: true, env: { TROUPE_HOME: 'home' } });
  expect((await discord.slash('imagine', { character: 'mara_voss', ...SMALL }).image()).name).toMatch(/\.png$/);

  const page = await troupe.get('/', { accept: 'text/html', 'x-api-key': undefined });
  const [, script] = /<script[^>]* src="([^"]+)"/.exec(page.bytes.toString());
  expect((await troupe.get(script)).headers.get('content-type')).toMatch(/javascript/);
  expect((await troupe.get('/docs')).status).toBe(200);

  await troupe.stop();
  expect([...readdirSync(PACKAGE), ...shippedFiles()]).toEqual(before);
});
