import { existsSync, readFileSync } from 'node:fs';
import { Ajv } from 'ajv';
import { expect, test } from 'vitest';
import { sharedData, sharedDataAvailable } from '../../../rig/shared-data.js';
import { civitaiRig, sidecarOf } from './rig.js';

const { civitai, api, start, run, runOne, asked, local, lora } = await civitaiRig();
const identify = (name, rest = {}) => runOne('identify', { models: [name], ...rest });
const SCHEMA = 'civitai/lora-manager-metadata.schema.json';

function published(name, options = {}, sidecar = undefined) {
  const file = local(name, { sidecar });
  return { ...civitai.publish({ bytes: file.bytes, ...options }), path: file.path };
}

test('hashes are asked about a hundred at a time, and an identified model is not asked about again', async () => {
  const names = Array.from({ length: 105 }, (_, index) => `many/${index}`);
  const first = published(names[0]);
  civitai.publish({ name: 'A later upload', bytes: first.bytes });
  for (const name of names.slice(1, -1)) local(name);
  const last = published(names.at(-1), { model: { minor: true } });

  const items = await run('identify', { models: names });
  expect(asked(/by-hash/).map(({ body }) => JSON.parse(body).length)).toEqual([100, 5]);
  expect(items[0].result).toMatchObject({ version_id: first.versionId, display_name: 'Ink Wash' });
  expect(items[1]).toMatchObject({ status: 'skipped', error: expect.stringMatching(/link it by hand/) });
  expect(lora(names.at(-1))).toMatchObject({ civitaiVersionId: last.versionId, flags: { minor: true } });

  civitai.reset();
  expect((await identify(names[0])).error).toMatch(/identified already/);
  expect(civitai.requests).toEqual([]);
});

test('a file that Civitai matches but does not list is identified, and gets its flags', async () => {
  const archived = published('archived', { model: { mode: 'Archived', minor: true } });
  const withheld = civitai.publish({ files: [{}, { bytes: local('withheld').bytes, visibility: 'Private' }] });
  local('unheard_of');
  const items = await run('identify', { models: ['archived', 'unheard_of', 'withheld'] });
  expect(items.map(({ status }) => status)).toEqual(['done', 'skipped', 'done']);
  expect(lora('archived')).toMatchObject({ civitaiVersionId: archived.versionId, flags: { minor: true } });
  expect(lora('withheld').civitaiVersionId).toBe(withheld.versionId);
  expect(asked(/images/)[0].path).toContain('/width=450/');
  expect((await runOne('download', { sources: [{ hash: archived.sha256 }] })).error).toMatch(/has archived/);
});

test('a null among the versions of a batch spoils none of the others', async () => {
  const { versionId } = published('beside_null');
  civitai.fault(/by-hash/, { json: [null, civitai.catalogue.versions.get(versionId)] });
  expect((await identify('beside_null')).result.version_id).toBe(versionId);
});

test('an update that must be bought is marked, though its availability is public', async () => {
  const { modelId } = published('free');
  civitai.publish({ modelId, version: { paidAccess: null } });
  civitai.publish({ modelId, version: { paidAccess: { permanent: false, endsAt: '2099-01-02T00:00:00.000Z' } } });
  await identify('free');
  const { updates } = (await runOne('updates', { models: ['free'] })).result;
  expect(updates.map(({ early_access }) => early_access)).toEqual([true, false]);
});

test("a refresh updates what Civitai said and keeps what is the user's", async () => {
  const civitaiPart = { trainedWords: ['my word'], customImages: [{ id: 'a' }], odd: 1 };
  const own = { model_name: 'Mine', notes: 'soft', tags: ['own'], other_tool: { a: 1 }, civitai: civitaiPart };
  const [edited, plain] = [published('edited', {}, own), published('plain')];
  await run('identify', { models: ['edited', 'plain'] });
  for (const { versionId, modelId } of [edited, plain]) {
    civitai.catalogue.versions.get(versionId).trainedWords = ['newer'];
    Object.assign(civitai.catalogue.models.get(modelId), { name: 'Renamed', tags: ['wash'] });
  }
  await run('identify', { models: ['edited', 'plain'], refresh: true });
  expect(sidecarOf(edited.path)).toMatchObject({ ...own, tags: ['own', 'wash'] });
  expect(lora('plain')).toMatchObject({ displayName: 'Renamed', triggers: ['newer'], tags: ['wash'] });
});

test("another tool's link is kept, and gets the flags that it lacks", async () => {
  const { versionId, modelId } = civitai.publish({ model: { minor: true } });
  published('theirs', {}, { civitai: { id: versionId, modelId } });
  await identify('theirs');
  expect(lora('theirs')).toMatchObject({ civitaiVersionId: versionId, flags: { minor: true } });
});

test('a file that was replaced is identified afresh', async () => {
  const old = published('replaced');
  await identify('replaced');
  const next = civitai.publish({ modelId: old.modelId, bytes: local('replaced', { metadata: { a: 'b' } }).bytes });
  expect((await identify('replaced')).result.version_id).toBe(next.versionId);
});

test('a link made by hand survives scans and identify runs, and lifts no protective flag', async () => {
  published('linked', { model: { poi: true } });
  await identify('linked');
  const { versionId } = civitai.publish({ name: 'Chosen', trainedWords: ['chosen'] });
  await runOne('link', { model: 'linked', version_id: versionId });
  await api.troupe.services.models.rescan();
  expect((await identify('linked', { refresh: true })).status).toBe('done');
  expect(lora('linked')).toMatchObject({ civitaiVersionId: versionId, triggers: ['chosen'], flags: { poi: true } });
});

test("linking to a model's page takes the version with the file, or asks which", async () => {
  const old = published('paged');
  const next = civitai.publish({ modelId: old.modelId });
  const url = `civitai.com/models/${old.modelId}`;
  local('unlike');
  expect((await runOne('link', { model: 'paged', url })).result.version_id).toBe(old.versionId);
  expect((await runOne('link', { model: 'unlike', url })).error).toContain(`${next.versionId} (v2.0)`);
  expect((await start('link', { model: 'pagd', url })).body.error).toMatch(/Did you mean "paged/);
});

test('429 and 5xx are waited out', async () => {
  published('patient');
  civitai.fault(/by-hash/, { status: 429 });
  civitai.fault(/by-hash/, { status: 502, html: true, retryAfter: 0 }, 2);
  expect((await identify('patient')).status).toBe('done');
  expect(asked(/by-hash/)).toHaveLength(4);
});

test.each([
  [{ status: 429, retryAfter: 0 }, /limiting requests/],
  [{ status: 401 }, /wants a login/],
  [{ status: 403, json: { error: 'Region' } }, /closed to this account.*Region/],
  [{ status: 404 }, /did not find/],
  [{ html: true }, /web page/],
  [{ wrongId: true }, /was asked for .* and answered with/],
])('%j is named, and changes no sidecar', async (fault, cause) => {
  const name = crypto.randomUUID();
  const { path } = published(name);
  for (const pattern of [/by-hash/, /v1\/models/]) {
    civitai.fault(pattern, fault, Infinity);
    expect((await identify(name)).error).toMatch(cause);
    expect(existsSync(path.replace('.safetensors', '.metadata.json'))).toBe(false);
    civitai.reset();
  }
  await identify(name);
  const before = sidecarOf(path);
  civitai.fault(/api/, fault, Infinity);
  expect((await identify(name, { refresh: true })).error).toMatch(cause);
  expect((await runOne('updates', { models: [name] })).error).toMatch(cause);
  expect(sidecarOf(path)).toEqual(before);
});

test('in an outage, a task stops asking', async () => {
  const models = ['a', 'b', 'c', 'd', 'e'].map((letter) => `outage/${letter}`);
  for (const name of models) published(name);
  civitai.fault(/v1\/models/, { status: 503, retryAfter: 0 }, Infinity);
  expect((await run('identify', { models })).at(-1).error).toMatch(/Not tried.*HTTP 503/);
  expect(new Set(asked(/v1\/models/).map(({ path }) => path)).size).toBe(3);
});

test('a mature or unrated picture is not taken as a preview', async () => {
  published('unpictured', { images: [4, 0, 32] });
  expect((await identify('unpictured')).status).toBe('done');
  expect(asked(/images/)).toEqual([]);
});

test('updates are the newer published versions for the same base model that are not here', async () => {
  const { modelId } = civitai.publish();
  published('current', { modelId });
  const next = civitai.publish({ modelId, version: { availability: 'EarlyAccess' } });
  civitai.publish({ modelId, baseModel: 'Flux.1 D' });
  civitai.publish({ modelId, version: { status: 'Draft' } });
  await identify('current');
  const check = async () => (await runOne('updates', { models: ['current'] })).result.updates;
  expect(await check()).toMatchObject([{ version_id: next.versionId, name: 'v3.0', early_access: true }]);
  await run('download', { sources: [{ version_id: next.versionId }] });
  expect(await check()).toEqual([]);
});

test.runIf(sharedDataAvailable(SCHEMA))("real bodies give a sidecar that fits LoRA Manager's schema", async () => {
  const { path } = local('real');
  await runOne('link', { model: 'real', url: 'https://civitai.com/models/1231067' });
  expect(lora('real')).toMatchObject({ civitaiVersionId: 1387174, triggers: ['ppstorybook'], preview: { level: 1 } });
  expect(lora('real').licence.allowCommercialUse).toContain('Sell');
  // Its branches overlap, so no sidecar can fit exactly one.
  const { oneOf, definitions } = JSON.parse(readFileSync(sharedData(SCHEMA), 'utf8'));
  const validate = new Ajv().compile({ type: 'object', ...oneOf[0], definitions });
  validate(sidecarOf(path));
  expect(validate.errors).toBeNull();
});

test("a real person's model, whose listing Civitai hides, gets its flag and keeps what was known of it", async () => {
  const known = { tags: ['portrait'], civitai: { model: { tags: ['portrait'], allowNoCredit: false } } };
  const { versionId } = published('likeness', { model: { poi: true } }, known);
  expect((await identify('likeness')).status).toBe('done');
  expect(lora('likeness')).toMatchObject({
    civitaiVersionId: versionId,
    flags: { poi: true },
    tags: ['portrait'],
    licence: { allowNoCredit: false },
  });
});

test("the operator's flags outlast identifying, and cannot lift Civitai's", async () => {
  published('marked', { model: { minor: true } });
  await api.troupe.services.models.rescan();
  const edit = (body) => api.ask('PATCH', `/api/v1/models/${lora('marked').id}`, { body });
  const unidentified = async () => (await api.ask('GET', '/api/v1/models?state=unidentified&query=marked')).body.items;
  expect((await edit({ poi: true, adult: true })).body.flags).toMatchObject({ poi: true, minor: false, nsfw: true });
  expect(await unidentified()).toMatchObject([{ name: 'marked.safetensors' }]);

  await identify('marked');
  expect(await unidentified()).toEqual([]);
  expect(await edit({ poi: false, minor: false })).toMatchObject({ status: 409 });
  expect(lora('marked').flags).toMatchObject({ poi: true, minor: true, nsfw: true });
  expect((await edit({ poi: false })).body.flags).toMatchObject({ poi: false, minor: true, nsfw: true });
});

test.each([
  ['Anima', 'anima'],
  ['ZImageTurbo', 'z_image'],
  ['ZImageBase', 'z_image'],
  ['Krea 2', 'krea2'],
])("Civitai's label %s gives the family %s", async (baseModel, family) => {
  const { bytes } = local(`label ${baseModel}`, { tensors: { weight: [1] } });
  civitai.publish({ bytes, baseModel });
  await identify(`label ${baseModel}`);
  expect(lora(`label ${baseModel}`)).toMatchObject({ baseModel, family });
});
