import { once } from 'node:events';
import { join } from 'node:path';
import { pino } from 'pino';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { OPERATOR } from '../../../../core/base/access/actor.js';
import { UserError } from '../../../../core/base/common/errors.js';
import { type Database, openDatabase } from '../../../../core/base/db/database.js';
import { TASK_CANCELLED } from '../../../../core/base/tasks/task.js';
import { Tasks } from '../../../../core/base/tasks/tasks.js';
import { Broker } from '../../../../core/rendering/queue/broker/broker.js';
import { borrowEmbeddedQueue } from '../../../rig/embedded-queue.js';
import { startRedis } from '../../../rig/redis.js';
import { scratchFolder } from '../../../rig/scratch.js';
import { describeOnBackends } from '../../../rig/stage.js';

const log = pino({ level: 'silent' });

describeOnBackends('tasks on %s', (backend) => {
  let home: string;
  let redis: Awaited<ReturnType<typeof startRedis>>;
  let db: Database;
  let broker: Broker;
  let tasks: Tasks;

  async function open(...kinds) {
    db = await openDatabase(join(home, 'troupe.db'));
    broker = await Broker.open({ redisUrl: redis?.url, openEmbeddedQueue: borrowEmbeddedQueue, log });
    tasks = new Tasks({ db, broker, log });
    for (const kind of kinds) tasks.define(kind);
    await tasks.start();
  }
  async function close() {
    await tasks.close();
    await broker.close();
    await db.destroy();
  }
  beforeAll(async () => {
    home = scratchFolder();
    redis = backend === 'redis' ? await startRedis() : undefined;
    await open();
  });
  afterAll(async () => {
    await close();
    await redis?.stop();
  });

  const reaches = (id, state) => expect.poll(() => tasks.get(OPERATOR, id)).toMatchObject(state);

  /** A kind whose items are its parameters, and wait for the test to end them. */
  function held(name, more = {}) {
    const running = new Map();
    const started = [];
    const run = (item, context) =>
      new Promise((resolve, reject) => {
        started.push(item);
        running.set(item, { resolve, reject, context });
        once(context.signal, 'abort').then(() => reject(context.signal.reason));
      });
    const kind = { name, items: ({ params }) => params, run, ...more };
    const start = tasks.define(kind);
    return {
      kind,
      started,
      start: async (items, actor = OPERATOR) => (await start(actor, [...items])).id,
      async item(item) {
        await expect.poll(() => running.has(item)).toBe(true);
        const found = running.get(item);
        running.delete(item);
        return found;
      },
    };
  }

  it('reports progress, and lets an item fail alone', async () => {
    const work = held('mixed', { finish: async (items) => items.map(({ status }) => status) });
    const id = await work.start('abcd');
    const a = await work.item('a');
    a.context.progress(0.5);
    await reaches(id, { status: 'running', total: 4, progress: 0.125 });
    a.resolve({ result: { size: 3 } });
    const b = await work.item('b');
    a.context.progress(0.9);
    b.context.progress(0 / 0);
    await reaches(id, { progress: 0.25 });
    b.reject(new UserError('not_found', 'b is gone.'));
    (await work.item('c')).reject(new Error('/secret/path'));
    (await work.item('d')).resolve({ skipped: 'It has one.' });
    await reaches(id, { status: 'done', progress: 1, result: ['done', 'failed', 'failed', 'skipped'] });

    const first = await tasks.items(OPERATOR, id, { limit: 1, status: 'failed' });
    const second = await tasks.items(OPERATOR, id, { limit: 1, status: 'failed', cursor: first.next });
    expect(first.items).toEqual([{ position: 1, item: 'b', status: 'failed', result: null, error: 'b is gone.' }]);
    expect(second).toMatchObject({ items: [{ error: expect.not.stringContaining('secret') }], next: null });
    await expect(tasks.items(OPERATOR, id, { limit: 1, cursor: 'x' })).rejects.toThrow('cursor');
  });

  it('fails when its items cannot be listed, and is done when there are none', async () => {
    const items = () => Promise.reject(new UserError('unavailable', 'No server.'));
    await reaches(await held('unlisted', { items }).start(''), { status: 'failed', error: 'No server.' });
    await reaches(await held('empty').start(''), { status: 'done', total: 0, progress: 1 });
  });

  it('runs one task of a kind at a time, in order, and cancels running and waiting ones', async () => {
    const work = held('line');
    const member = { ...OPERATOR, id: 'member', isOperator: false };
    const ids = [await work.start('abc', member), await work.start('x'), await work.start('y'), await work.start('z')];
    (await work.item('a')).resolve({});
    const { context } = await work.item('b');
    await expect(tasks.cancel(member, ids[1])).rejects.toThrow('no such task');
    await tasks.cancel(OPERATOR, ids[1]);
    expect(await tasks.cancel(member, ids[0])).toMatchObject({ status: 'cancelled', counts: { done: 1, failed: 0 } });
    expect(context.signal.reason).toBe(TASK_CANCELLED);
    for (const item of 'yz') (await work.item(item)).resolve({});
    await reaches(ids[3], { status: 'done' });
    expect(work.started.join('')).toBe('abyz');
    expect((await tasks.cancel(OPERATOR, ids[3])).status).toBe('done');
  });

  it('backs off to one item after a failure, and climbs again', async () => {
    const work = held('wide', { concurrency: 3 });
    const id = await work.start('abcdefg');
    for (const { reject } of await Promise.all([...'abc'].map(work.item)))
      reject(new UserError('unavailable', 'Busy.'));
    const d = await work.item('d');
    await reaches(id, { counts: { failed: 3 } });
    expect(work.started.join('')).toBe('abcd');
    d.resolve({});
    await Promise.all([...'ef'].map(work.item));
    expect(work.started.join('')).toBe('abcdef');
    await tasks.cancel(OPERATOR, id);
  });

  it('refuses more than 200 unfinished tasks, also when they come at once', async () => {
    const work = held('flood');
    const outcomes = await Promise.allSettled(Array.from({ length: 205 }, () => work.start('a')));
    const ids = outcomes.flatMap(({ value }) => value ?? []);
    expect([ids.length, outcomes.at(-1).reason.code]).toEqual([200, 'queue_full']);
    for (const id of ids) await tasks.cancel(OPERATOR, id);
  });

  it('carries on after a restart with what an item remembered, and fails a kind that is gone', async () => {
    const work = held('long');
    const [id, orphan] = [await work.start('abc'), await held('retired').start('a')];
    (await work.item('a')).resolve({});
    await (await work.item('b')).context.remember('half');
    await close();
    await open(work.kind);
    const b = await work.item('b');
    expect(b.context.memo).toBe('half');
    b.resolve({});
    (await work.item('c')).resolve({});
    await reaches(id, { status: 'done', counts: { done: 3, failed: 0 } });
    expect(work.started.join('')).toBe('abbc');
    await reaches(orphan, { status: 'failed', error: expect.stringContaining('kind of task') });
  });
});
