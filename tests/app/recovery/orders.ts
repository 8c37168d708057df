import { join } from 'node:path';
import Sqlite from 'better-sqlite3';
import { expect } from 'vitest';

export const SMALL = { prompt: 'a lighthouse', width: 64, height: 64 };

const isResult = ({ name }) => !/preview/.test(name);

/** For Discord's intercepts: a request that carries a finished image. */
export const carriesResult = ({ body }) => body?.attachments?.some(({ filename }) => isResult({ name: filename }));

/** Runs `use` on Troupe's database, for what the API does not show. */
export function inDatabase(troupe, use) {
  const db = new Sqlite(join(troupe.home, 'troupe.db'));
  try {
    return use(db);
  } finally {
    db.close();
  }
}

/** One /imagine, in a channel of its own and with the server's log of renders read from here on. */
export function order({ troupe, discord, comfy }, options = {}, channel = discord.addChannel(), member = undefined) {
  const rendersBefore = comfy.runs.length;
  const row = () =>
    inDatabase(troupe, (db) =>
      db
        .prepare(
          'SELECT jobs.id, status, delivery, delivery_attempts AS retries FROM requests JOIN jobs ON request_id = requests.id WHERE channel_id = ?',
        )
        .get(channel.id),
    );
  const renders = () => comfy.runs.length - rendersBefore;
  /** Once the delivery is recorded, nothing more will be sent. */
  const settled = (delivery = 'delivered') =>
    troupe.program.until(`the request to be ${delivery}`, () => row()?.delivery === delivery);
  return {
    channel,
    interaction: discord.slash('imagine', { ...SMALL, ...options }, { channel, member }),
    row,
    renders,
    settled,
    async expectDeliveredOnce() {
      await settled();
      expect(channel.messages.map(({ attachments }) => attachments.map(isResult))).toEqual([[true]]);
      expect(renders()).toBe(1);
      return channel.messages[0];
    },
  };
}

/** An order whose render stands still until `comfy.release()`. */
export async function heldOrder(parts, options = {}, channel = undefined, member = undefined) {
  parts.comfy.hold();
  const placed = order(parts, options, channel, member);
  await placed.interaction.reply(/Rendering/);
  return placed;
}

/** Queues `count` jobs over HTTP on a held server, and resolves once it has as many of them as it will take. */
export async function heldJobs({ troupe, comfy }, count = 1, options = {}) {
  comfy.hold();
  const ids = await troupe.generate({ ...SMALL, ...options, count });
  await troupe.job(ids[0], 'running');
  await expect.poll(() => comfy.queued().pending.length).toBe(Math.min(count - 1, 1));
  return ids;
}

export async function expectDone(troupe, ids) {
  for (const id of ids) expect(await troupe.job(id)).toMatchObject({ status: 'done', error: null });
}

export const outcomes = (comfy) => comfy.runs.map(({ outcome }) => outcome);
