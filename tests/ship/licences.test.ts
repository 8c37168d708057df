import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';

const PERMISSIVE = /^\(?(MIT|ISC|Apache-2\.0|BSD-[23]-Clause|0BSD|BlueOak-1\.0\.0)( OR .*)?$/;
/** It binds the font alone, and not the programs that draw with it. */
const isOpenFont = (path, license) => path.startsWith('node_modules/@fontsource/') && license === 'OFL-1.1';

it('depends at run time only on permissive licences, on an open font, and on libvips as a shared library', () => {
  const { packages } = JSON.parse(readFileSync(new URL('../../package-lock.json', import.meta.url), 'utf8'));
  const others = Object.entries(packages).filter(
    ([path, { dev, license }]) => !dev && !PERMISSIVE.test(license) && !isOpenFont(path, license),
  );
  expect(others.map(([path]) => path).filter((path) => !path.startsWith('node_modules/@img/sharp-'))).toEqual([]);
});
