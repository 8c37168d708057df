import { format, join, parse, resolve } from 'node:path';
import { UserError } from '../core/base/common/errors.js';
import { isFolder } from '../core/base/common/files.js';

type PathOf = (jobId: string, index: number, count: number) => string;

/** Where the images of one command go. A wrong `--output` is refused here, before anything is rendered. */
export function imagePaths(output = '.'): PathOf {
  const path = resolve(output);
  if (/[\\/]$/.test(output) || isFolder(path)) return (jobId) => join(path, `troupe-${jobId}.png`);
  const { dir, name, ext } = parse(path);
  if (ext && ext.toLowerCase() !== '.png') {
    throw new UserError('invalid_request', `Images are saved as PNG. Give --output a name such as ${name}.png.`);
  }
  return (_, index, count) => format({ dir, name: count > 1 ? `${name}-${index + 1}` : name, ext: ext || '.png' });
}
