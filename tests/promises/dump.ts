import Sqlite from 'better-sqlite3';

/** A database as SQL text, which git can show and compare. */
export function dump(file) {
  const db = new Sqlite(file, { readonly: true });
  const shadows = db.pragma('table_list').flatMap(({ name, type }) => (type === 'shadow' ? name : []));
  const objects = db
    .prepare("SELECT type, name, sql FROM sqlite_master WHERE sql IS NOT NULL AND name NOT LIKE 'sqlite_%'")
    .all();
  const tables = objects.filter(({ type }) => type === 'table');
  const rowsOf = ({ name }) => {
    const columns = db.pragma(`table_info("${name}")`).map((column) => `"${column.name}"`);
    const rows = db
      .prepare(`SELECT ${columns.map((column) => `quote(${column})`)} FROM "${name}"`)
      .raw()
      .all();
    return rows.map((values) => `REPLACE INTO "${name}" (${columns}) VALUES (${values})`);
  };
  const statements = [
    // A full-text table makes its own shadow tables, and they hold all its data.
    ...tables.filter(({ name }) => !shadows.includes(name)).map(({ sql }) => sql),
    ...tables.filter(({ sql }) => !sql.startsWith('CREATE VIRTUAL')).flatMap(rowsOf),
    ...objects.filter(({ type }) => type !== 'table').map(({ sql }) => sql),
  ];
  db.close();
  return statements.map((statement) => `${statement};\n`).join('');
}

export function load(sql, file) {
  const db = new Sqlite(file).unsafeMode();
  db.pragma('foreign_keys = OFF');
  db.exec(sql).close();
}
