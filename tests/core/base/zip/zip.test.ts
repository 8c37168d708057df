import { randomBytes } from 'node:crypto';
import { createReadStream, readdirSync, readFileSync } from 'node:fs';
import { join, resolve, sep } from 'node:path';
import { buffer } from 'node:stream/consumers';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ZipFile } from 'yazl';
import { UserError } from '../../../../core/base/common/errors.js';
import { isSafeName } from '../../../../core/base/zip/entry-name.js';
import { readZip } from '../../../../core/base/zip/read-zip.js';
import { writeZip, type ZipItem, zipStream } from '../../../../core/base/zip/write-zip.js';
import { scratchFolder } from '../../../rig/scratch.js';

const LIMITS = { maxBytes: 2 ** 20, maxEntries: 5 };
const pack = (...items: ZipItem[]) => buffer(zipStream(items));
const unpack = (zip: Buffer | string) =>
  readZip(zip, LIMITS, (entries) => Promise.all(entries.map(async ({ name, read }) => [name, await read()])));
const renamed = (zip: Buffer, from: string, to: string) =>
  Buffer.from(zip.toString('latin1').replaceAll(from, to), 'latin1');

test('text, bytes, streams and empty files come back as they went in', async () => {
  const folder = scratchFolder();
  const noise = randomBytes(300_000);
  await writeZip(join(folder, 'a.zip'), [
    { name: 'café/猫.txt', content: 'tea' },
    { name: 'noise.png', content: noise },
    { name: 'empty', content: '' },
    { name: 'self.ts', content: createReadStream(import.meta.filename) },
  ]);
  await readZip(join(folder, 'a.zip'), LIMITS, async (entries) => {
    for (const { name, saveAs } of entries) await saveAs(join(folder, 'out', name));
  });
  const saved = (name: string) => readFileSync(join(folder, 'out', name));
  expect([String(saved('café/猫.txt')), String(saved('empty'))]).toEqual(['tea', '']);
  expect(saved('noise.png').equals(noise)).toBe(true);
  expect(saved('self.ts')).toEqual(readFileSync(import.meta.filename));
});

test('a write that fails leaves no file', async () => {
  const folder = scratchFolder();
  await expect(writeZip(join(folder, 'a.zip'), [{ name: '../x', content: 'x' }])).rejects.toThrow('cannot hold');
  const missing = function* () {
    yield { name: 'x', content: createReadStream(join(folder, 'missing')) };
  };
  await expect(writeZip(join(folder, 'a.zip'), missing())).rejects.toThrow('ENOENT');
  expect(readdirSync(folder)).toEqual([]);
});

test.each(['../a.txt', '/b/a.txt', 'C:/a.txt', '..\\a.txt', 'a//b.txt', 'a\0bc.txt'])('%j is refused', async (name) => {
  const zip = renamed(await pack({ name: 'xxxx.txt', content: 'x' }), 'xxxx.txt', name);
  await expect(unpack(zip)).rejects.toThrow(UserError);
});

test('a safe name stays in its folder', () => {
  const names = fc.array(fc.constantFrom('..', '.', '/', '\\', 'a', 'C:', ' ')).map((parts) => parts.join(''));
  const staysIn = (name: string) => !isSafeName(name) || resolve('target', name).startsWith(resolve('target') + sep);
  fc.assert(fc.property(names, staysIn), { seed: 1, numRuns: 2000 });
  expect(['a/NUL.txt', 'a:b', 'a. '].filter((name) => isSafeName(name, 'win32'))).toEqual([]);
});

test('links and repeated names are refused', async () => {
  const zip = new ZipFile();
  zip.addBuffer(Buffer.from('elsewhere'), 'link', { mode: 0o120777 });
  zip.end();
  await expect(unpack(await buffer(zip.outputStream))).rejects.toThrow('is a link');
  await expect(unpack(await pack({ name: 'a', content: '1' }, { name: 'a', content: '2' }))).rejects.toThrow('twice');
});

test('the limits hold, also against a listing that understates a size', async () => {
  const many = await pack(...[...'abcdef'].map((name) => ({ name, content: '' })));
  await expect(unpack(many)).rejects.toThrow('6 entries. The limit is 5');
  const large = await pack({ name: 'zeros', content: Buffer.alloc(2 ** 21) });
  await expect(unpack(large)).rejects.toThrow('more than 1 MB');
  large.writeUInt32LE(10, large.indexOf('PK\x01\x02') + 24);
  await expect(unpack(large)).rejects.toThrow('too many bytes');
});

test('no changed byte or cut gives wrong content', async () => {
  const content = Buffer.from('a quiet harbour '.repeat(4));
  const zip = await pack({ name: 'a.png', content }, { name: 'b.txt', content });
  for (let at = 0; at < zip.length; at++) {
    for (const damaged of [zip.subarray(0, at), Buffer.from(zip.map((byte, i) => (i === at ? byte ^ 0x55 : byte)))]) {
      const outcome = await unpack(damaged).catch((error) => error);
      if (Array.isArray(outcome)) for (const [, bytes] of outcome) expect(bytes).toEqual(content);
      else expect(outcome).toBeInstanceOf(UserError);
    }
  }
});
