import { writeFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { connectMcp } from '../rig/mcp.js';
import { stage } from '../rig/stage.js';
import { breakingChanges, readReleasedSurface, SURFACE_FILE, serialise, surfaceOf } from './surface.js';

it('breaks no route, slash command, CLI flag, setting or MCP tool that has been released', async () => {
  const { troupe, discord } = await stage();
  const { client } = await connectMcp(troupe);
  const surface = surfaceOf({
    openapi: (await troupe.get('/openapi.json')).body,
    slashCommands: discord.commands,
    mcpTools: (await client.listTools()).tools,
  });
  expect(breakingChanges(readReleasedSurface(), surface)).toEqual([]);
  // Only after the check, so that recording additions can never wave a break through.
  if (process.env.TROUPE_TEST_RECORD) writeFileSync(SURFACE_FILE, serialise(surface));
});

it.each([
  ['troupe > prompt > --json', undefined, 'is gone'],
  ['slash > imagine > prompt', { required: true }, 'is now required'],
  ['slash > imagine > seed', { types: [4] }, 'has another type'],
  ['POST /api/v1/generate > body > count', { max: 10 }, 'has a narrower range'],
  ['POST /api/v1/generate > body > token', { required: true }, 'is new and required'],
  ['GET /api/v1/job/{id} > returns 200 > label', { required: false }, 'may be absent'],
  ['GET /api/v1/job/{id} > returns 200 > id', { types: ['null', 'string'] }, 'has another type'],
  ['mcp > search_library > kind', { values: ['character'] }, 'takes fewer values'],
  ['setting > TROUPE_PORT', { default: '80' }, 'has another default'],
])('notices when %s becomes %j', (name, change, fault) => {
  const released = readReleasedSurface();
  const changed = new Map(released).set(name, { ...released.get(name), ...change });
  if (!change) changed.delete(name);
  expect(breakingChanges(released, changed)).toEqual([`${name} ${fault}`]);
});

it('lets a route be added, and a range widen', () => {
  const released = readReleasedSurface();
  const count = 'POST /api/v1/generate > body > count';
  const additions = [
    ['POST /api/v1/new', {}],
    ['POST /api/v1/new > query id', { required: true }],
    [count, { ...released.get(count), max: 99 }],
  ];
  expect(breakingChanges(released, new Map([...released, ...additions]))).toEqual([]);
});
