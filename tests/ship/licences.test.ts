import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';

const PERMISSIVE = /^\(?(MIT|ISC|Apache-2\.0|BSD-[23]-Clause|0BSD|BlueOak-1\.0\.0)( OR .*)?$/;

it('depends at run time only on permissive licences, and on libvips as a shared library', () => {
  const { packages } = JSON.parse(readFileSync(new URL('../../package-lock.json', import.meta.url), 'utf8'));
  const others = Object.entries(packages).filter(([, { dev, license }]) => !dev && !PERMISSIVE.test(license));
  expect(others.map(([path]) => path).filter((path) => !path.startsWith('node_modules/@img/sharp-'))).toEqual([]);
});
