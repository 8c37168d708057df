import { existsSync, readdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { OPERATOR } from '../../../../core/base/access/actor.js';
import { writeFiles } from '../../../rig/scratch.js';
import { civitaiRig, sidecarOf } from './rig.js';

const { civitai, api, loras, moreLoras, checkpoints, start, run, runOne, asked, local, lora } = await civitaiRig();
const download = ({ versionId }, rest = {}) => runOne('download', { sources: [{ version_id: versionId }], ...rest });
const context = (signal = new AbortController().signal) => ({ signal, progress: () => undefined });
const filesOf = ({ versionId }) => readdirSync(loras).filter((name) => name.startsWith(`ink_${versionId}.`));
const partOf = ({ versionId, sha256 }) => join(loras, `ink_${versionId}.${sha256.slice(0, 12)}.part`);
const ranges = () => asked(/^\/files/).map(({ headers }) => headers.range);

test('a pasted link gives the model, its sidecar and its mildest preview, and the key stays with Civitai', async () => {
  const ink = civitai.publish({ images: [8, 2, { type: 'video' }], model: { sfwOnly: true } });
  civitai.gate(ink.versionId, 'login');
  const url = `https://civitai.red/models/${ink.modelId}/ink-wash?modelVersionId=${ink.versionId}&token=pasted`;
  const item = await runOne('download', { sources: [{ url }], root: moreLoras, folder: 'styles/ink' });

  const path = join(moreLoras, 'styles', 'ink', ink.fileName);
  expect(item).toMatchObject({ item: `version ${ink.versionId}`, result: { path, downloaded: true } });
  expect(readFileSync(path)).toEqual(ink.bytes);
  expect(sidecarOf(path)).toMatchObject({ sha256: ink.sha256, model_name: 'Ink Wash', preview_nsfw_level: 2 });
  expect(lora(ink.fileName)).toMatchObject({ triggers: ['inkwash'], flags: { sfwOnly: true }, preview: { level: 2 } });
  expect(JSON.stringify(await api.troupe.services.db.selectFrom('tasks').selectAll().execute())).not.toContain(
    'pasted',
  );
});

test('a hash picks its own file, and otherwise safetensors beat a primary pickle', async () => {
  const names = ['big.ckpt', 'big.safetensors', 'big-half.safetensors'];
  const big = civitai.publish({ type: 'Checkpoint', files: names.map((fileName) => ({ fileName })) });
  const items = await run('download', {
    sources: [{ version_id: big.versionId }, { hash: big.files[2].hashes.AutoV3 }],
  });
  expect(items.map(({ result }) => result.path)).toEqual(names.slice(1).map((name) => join(checkpoints, name)));
});

test('a file is fetched once, whether it is asked for twice at a time or is here under another name', async () => {
  const ink = civitai.publish();
  const sources = [{ versionId: ink.versionId }, { hash: ink.sha256 }];
  const both = await Promise.all(
    sources.map((source) => api.troupe.services.civitai.download(OPERATOR, source, context())),
  );
  expect(both[0].id).toBe(both[1].id);
  const { bytes, path } = local('renamed');
  const known = civitai.publish({ bytes });
  expect((await download(known)).result).toMatchObject({ path, downloaded: false, version_id: known.versionId });
  expect(ranges()).toHaveLength(1);
});

test.each([
  ['../../up.safetensors', 'up'],
  ['C:\\x\\a:b?, "c". .SafeTensors', 'a_b__ _c_'],
  ['NUL.v1.safetensors', 'NUL_.v1'],
  ['.hidden.safetensors', 'hidden'],
  [`${'墨'.repeat(300)}.safetensors`, '墨'.repeat(52)],
])('the file name %s is made safe', async (fileName, stem) => {
  expect((await download(civitai.publish({ fileName }))).result.path).toBe(join(loras, `${stem}.safetensors`));
});

test("a name that is taken, in any case or by a stray sidecar, gets the version's id", async () => {
  const mine = local('Taken');
  writeFiles(loras, { 'stray.metadata.json': { notes: 'mine' } });
  for (const stem of ['taken', 'stray']) {
    const other = civitai.publish({ fileName: `${stem}.safetensors` });
    expect(basename((await download(other)).result.path)).toBe(`${stem}-${other.versionId}.safetensors`);
  }
  expect(readFileSync(mine.path)).toEqual(mine.bytes);
  expect(sidecarOf(join(loras, 'stray.x'))).toEqual({ notes: 'mine' });
});

test('a cut connection is resumed with a new signed link', async () => {
  const ink = civitai.publish();
  civitai.fault(/^\/files/, { stallAfter: 1000 });
  const stop = new AbortController();
  const first = api.troupe.services.civitai.download(OPERATOR, ink, context(stop.signal));
  await vi.waitFor(() => expect(readFileSync(partOf(ink))).toHaveLength(1000), 30_000);
  stop.abort(new Error('stopped'));
  await expect(first).rejects.toThrow('stopped');
  expect(filesOf(ink)).toEqual([basename(partOf(ink))]);

  civitai.fault(/^\/files/, { cutAfter: 500 });
  expect(readFileSync((await download(ink)).result.path)).toEqual(ink.bytes);
  // What was still in flight at the cut may be lost.
  expect(ranges()).toEqual([undefined, 'bytes=1000-', expect.stringMatching(/^bytes=1[05]00-$/)]);
  expect(existsSync(partOf(ink))).toBe(false);
});

test.each([
  ['storage ignores ranges', (bytes) => bytes.subarray(0, 99), { noRange: true }, 1],
  ['the part is damaged', () => 'junk', {}, 2],
  ['the part is complete', (bytes) => bytes, {}, 1],
])('the file is right when %s', async (_, part, fault, requests) => {
  const ink = civitai.publish();
  writeFileSync(partOf(ink), part(ink.bytes));
  civitai.fault(/^\/files/, fault);
  expect(readFileSync((await download(ink)).result.path)).toEqual(ink.bytes);
  expect(ranges()).toHaveLength(requests);
});

const storageByAnotherName = civitai.storageUrl.replace('127.0.0.1', '[::ffff:127.0.0.1]');

test.each([
  [/download/, { status: 401 }, /wants a login.*CIVITAI_API_KEY is wrong/],
  [/download/, { status: 401, json: { error: `Bad key ${civitai.key}` } }, /"Bad key …"/],
  [/download/, { status: 410 }, /archived/],
  [/download/, { status: 429, retryAfter: 86_400 }, /limiting requests or downloads/],
  [/download/, { redirect: '/login' }, /web page/],
  [/download/, { status: 403, html: true }, /web page \(HTTP 403\)/],
  [/download/, { redirect: `${storageByAnotherName}/files/1` }, /private or local address/],
  [/files/, { status: 403 }, /storage at .* refused/],
  [/files/, { corrupt: true }, /does not have the SHA-256/],
  [/files/, { json: 'x'.repeat(2 ** 21) }, /over the size/],
  [/model-versions/, { wrongId: true }, /asked for version \d+ and answered with version/],
  [/model-versions/, { redirect: `${civitai.storageUrl}/api` }, /redirected a request/],
  [/v1\/models/, { json: { id: 'x' } }, /unknown shape/],
])('failure %# at %s names its cause and leaves nothing', async (pattern, fault, cause) => {
  const ink = civitai.publish();
  civitai.publish();
  civitai.fault(pattern, fault);
  expect((await download(ink)).error).toMatch(cause);
  expect(filesOf(ink)).toEqual([]);
});

test('early access is named, which a browser would not be told', async () => {
  const ink = civitai.publish();
  civitai.gate(ink.versionId, 'early');
  expect((await download(ink)).error).toMatch(/early access until 2099-01-02/);
  const asBrowser = await fetch(ink.files[0].downloadUrl, { headers: { 'user-agent': 'Mozilla/5.0' } });
  expect(await asBrowser.text()).toMatch(/Sign in/);
});

test.each([
  [{ files: [{ sizeKB: 2 ** 42 }] }, /needs \d+ MiB of free space/],
  [{ files: [{ hashes: {} }] }, /no hash/],
  [{ files: [{ pickleScanResult: 'Danger' }] }, /dangerous/],
  [{ fileName: 'setup.exe' }, /no model file/],
  [{ type: 'Poses' }, /type Poses/],
  [{ type: 'TextualInversion' }, /EMBEDDING_DIRS/],
  [{ model: { mode: 'Archived' } }, /archived/],
])('%j is refused before any bytes are asked for', async (options, cause) => {
  expect((await download(civitai.publish(options))).error).toMatch(cause);
  expect(asked(/download/)).toEqual([]);
});

test('a root that is unplugged is not made again', async () => {
  renameSync(moreLoras, `${moreLoras}-away`);
  const { error } = await download(civitai.publish(), { root: moreLoras });
  expect(existsSync(moreLoras)).toBe(false);
  renameSync(`${moreLoras}-away`, moreLoras);
  expect(error).toMatch(/Could not save.*ENOENT/);
});

test('a preview at a private address is not fetched, and costs only a warning', async () => {
  const { result } = await download(civitai.publish({ images: [{ url: `${storageByAnotherName}/images/a.jpeg` }] }));
  expect(result).toMatchObject({ downloaded: true, warning: expect.stringMatching(/private or local/) });
  expect(asked(/images/)).toEqual([]);
});

test('bad requests are refused at once, without asking Civitai', async () => {
  const sources = [{ version_id: 1 }];
  for (const body of [
    ...['../out', '/out', 'C:\\out', 'a/../..', 'aux', '.hidden'].map((folder) => ({ sources, folder })),
    { sources, root: join(loras, '..') },
    ...[{}, { hash: 'abc' }, { url: `${civitai.storageUrl}/models/1` }].map((source) => ({ sources: [source] })),
  ]) {
    expect(await start('download', body), JSON.stringify(body)).toMatchObject({ status: 400 });
  }
  const member = { ...OPERATOR, isOperator: false };
  await expect(api.troupe.services.civitai.download(member, { versionId: 1 }, context())).rejects.toMatchObject({
    code: 'forbidden',
  });
  expect(civitai.requests).toEqual([]);
});

test('a link to one quantisation gives that one, or none', async () => {
  const quantised = (quantType) => ({ fileName: `mist-${quantType}.gguf`, metadata: { format: 'GGUF', quantType } });
  const { versionId, files } = civitai.publish({
    type: 'Checkpoint',
    files: [{}, ...['Q2_K', 'Q4_K_M', 'Q8_0'].map(quantised)],
  });
  async function fileAskedFor(query) {
    const url = `https://civitai.com/api/download/models/${versionId}?type=Model&format=GGUF${query}`;
    const { result, error } = await runOne('download', { sources: [{ url }], root: checkpoints });
    return error ?? result.path;
  }
  expect(readFileSync(await fileAskedFor('&quantType=Q8_0'))).toEqual(civitai.catalogue.contents.get(files[3].id));
  expect(basename(await fileAskedFor(''))).toBe('mist-Q4_K_M.gguf');
  expect(await fileAskedFor('&quantType=Q6_K')).toMatch(/lists no model file.*Q6_K/);
});
