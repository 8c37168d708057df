import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { parse } from 'yaml';
import { loadSettings } from '../../core/base/settings/load.js';
import { settingsSchema } from '../../core/base/settings/schema.js';
import { scratchFolder } from '../rig/scratch.js';
import { Program, startTroupe } from '../rig/troupe.js';

const read = (name) => readFileSync(new URL(`../../${name}`, import.meta.url), 'utf8');
/** Fills in `${NAME:-default}`, the innermost first. */
function interpolated(text, variables) {
  const filled = text.replace(/\$\{(\w+):-([^{}]*)\}/g, (_, name, fallback) => variables[name] || fallback);
  return filled === text ? text : interpolated(filled, variables);
}
const composeWith = (variables) =>
  parse(
    read('docker-compose.yml'),
    (_, value) => (typeof value === 'string' ? interpolated(value, variables) : value),
    {
      merge: true,
    },
  );
const { services } = composeWith({});
const dockerfile = read('Dockerfile').replaceAll('\\\n', '');

it.each(['troupe', 'worker'])('gives the %s service only settings that Troupe has, with valid values', (name) => {
  const { environment } = services[name];
  expect(Object.keys(environment).filter((key) => !(key in settingsSchema.shape))).toEqual([]);
  const { REDIS_URL, COMFYUI_URL } = loadSettings(environment, scratchFolder());
  expect(services).toHaveProperty(new URL(REDIS_URL).hostname);
  expect(services[name].extra_hosts).toContain(`${new URL(COMFYUI_URL[0]).hostname}:host-gateway`);
});

it("gives the container its own address of the LLM server, or else the host's", () => {
  const addressWith = (variables) =>
    loadSettings(composeWith(variables).services.troupe.environment, scratchFolder()).LLM_BASE_URL;
  const [own, hosts] = ['http://host.docker.internal:11434/v1', 'https://llm.example/v1'];
  expect(addressWith({})).toBeUndefined();
  expect(addressWith({ LLM_BASE_URL: hosts })).toBe(hosts);
  expect(addressWith({ LLM_BASE_URL: 'http://127.0.0.1:11434/v1', CONTAINER_LLM_BASE_URL: own })).toBe(own);
});

it('publishes only the API, on loopback, and mounts every model folder read-only', () => {
  expect(Object.values(services).flatMap(({ ports = [] }) => ports)).toEqual(['127.0.0.1:5782:5782']);
  const { environment, volumes } = services.troupe;
  const roots = Object.keys(environment).filter((key) => key.endsWith('_DIRS'));
  expect(roots.map((key) => volumes.some((volume) => volume.endsWith(`:${environment[key]}:ro`)))).toEqual([
    true,
    true,
    true,
    true,
  ]);
});

it('lets into the build every folder that is compiled, and into the image all that the package ships', () => {
  const admitted = read('.dockerignore').match(/(?<=^!).*/gm);
  expect(admitted).toEqual(expect.arrayContaining(JSON.parse(read('tsconfig.json')).include));
  for (const name of JSON.parse(read('package.json')).files)
    expect(dockerfile).toContain(`COPY --from=build /app/${name} `);
  expect(dockerfile.match(/^USER .*/gm)).toEqual(['USER node']);
});

it('has a health check that passes while Troupe runs, and fails once it has stopped', async () => {
  const [, , script] = JSON.parse(/^HEALTHCHECK .*CMD (.*)/m.exec(dockerfile)[1]);
  const troupe = await startTroupe();
  const check = () =>
    new Program([], { env: { TROUPE_PORT: new URL(troupe.url).port }, nodeOptions: ['-e', script] }).exited;
  expect(await check()).toBe(0);
  await troupe.stop();
  expect(await check()).toBe(1);
});
