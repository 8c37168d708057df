/**
 * Gives the owner of an image `count` more like it, each with a request of its own. `db` is a better-sqlite3
 * connection. The copies have no files, and are not in the search index.
 */
export function copyImage(db, imageId, count, plan = (stored) => stored) {
  const row = (table, id) => db.prepare(`SELECT * FROM ${table} WHERE id = ?`).get(id);
  const [image, job] = [row('images', imageId), row('jobs', imageId)];
  const request = row('requests', job.request_id);
  const insert = (table, values) =>
    db
      .prepare(`INSERT INTO ${table} (${Object.keys(values)}) VALUES (${Object.keys(values).map(() => '?')})`)
      .run(Object.values(values));
  const last = db.prepare('SELECT max(position) FROM images').pluck().get();
  db.transaction(() => {
    for (let n = 1; n <= count; n++) {
      const id = `${imageId}x${n}`;
      insert('requests', { ...request, id, message_id: null, delivery: 'none' });
      insert('jobs', { ...job, id, request_id: id, plan: plan(job.plan) });
      insert('images', { ...image, id, request_id: id, file: `${id}.png`, position: last + n });
    }
  })();
  return Array.from({ length: count }, (_, n) => `${imageId}x${n + 1}`);
}
