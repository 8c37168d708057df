import { type RawBuilder, sql } from 'kysely';

const FIRST_PICTURES = [sql`plan ->> '$.source.file'`, sql`plan ->> '$.pictures[0].file'`];

/** A query for the pictures and masks of the jobs that are not finished. */
export const FILES_OF_UNFINISHED_JOBS = filesOfJobs(sql`finished_at IS NULL`);

/** The same for the jobs made since `time`. Each stored form has an index of its own. */
export function filesOfJobsSince(time: number): RawBuilder<unknown> {
  const queries = FIRST_PICTURES.map((first) => filesOfJobs(sql`${first} IS NOT NULL AND created_at > ${time}`));
  return sql.join(queries, sql` UNION ALL `);
}

/** Plans of the first release hold one picture as `source`, and later ones a list. */
function filesOfJobs(condition: RawBuilder<unknown>): RawBuilder<unknown> {
  return sql`
    SELECT part.atom AS file
    FROM jobs, json_tree(json_array(plan -> '$.pictures', plan -> '$.source')) AS part
    WHERE ${condition} AND part.key IN ('file', 'mask') AND part.atom IS NOT NULL`;
}
