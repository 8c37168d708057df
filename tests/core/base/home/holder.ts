// A process that holds the home named on its command line until it is killed, or its parent goes.
import { claimHome } from '../../../../core/base/home/home.js';

const home = claimHome(process.argv[2]);
await home.announce({ pid: process.pid, url: 'http://127.0.0.1:5782', key: 'holder-key' });
process.on('disconnect', () => home.release());
process.send('holding');
