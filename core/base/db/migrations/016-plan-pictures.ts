import { statements } from './statements.js';

/** Like `jobs_with_source`, for plans that list their pictures. */
export const planPictures = statements(
  `CREATE INDEX jobs_with_pictures ON jobs (created_at) WHERE plan ->> '$.pictures[0].file' IS NOT NULL`,
);
