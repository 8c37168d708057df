import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { packagePath } from '../../../core/base/common/package-path.js';
import { under } from '../report.js';

const BUILT = packagePath('dist/console');

const gzippedKb = (files) =>
  files.reduce((sum, file) => sum + gzipSync(readFileSync(join(BUILT, file))).length, 0) / 1000;

async function* sizes() {
  const all = readdirSync(join(BUILT, 'assets')).flatMap((name) => (name.endsWith('.js') ? `assets/${name}` : []));
  const first = readFileSync(join(BUILT, 'index.html'), 'utf8').match(/assets\/[^"]+\.js/g);
  yield { measure: 'All script of the console, gzipped', samples: [gzippedKb(all)], unit: 'kB', target: under(150) };
  yield { measure: 'Script needed to sign in, gzipped', samples: [gzippedKb(first)], unit: 'kB' };
}

// A function of this name would hide the global.
export { sizes as console };
