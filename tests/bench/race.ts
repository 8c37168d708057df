import { fork } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { startDiscord } from '../rig/discord/server.js';
import { sample, timed } from './stage.js';

const WARM_UPS = 2;
/** Lets one contestant's tidying up end before the other starts. */
const SETTLE_MS = 50;

/**
 * Times /imagine on Troupe and on the bare client, turn about, on the same ComfyUI and with the same graph.
 * Returns the rows for each Discord delay.
 */
export async function raceBareClient({ discord, comfy }, { label, options, rounds, delays, target }) {
  await discord.slash('imagine', options).image();
  const history = await (await fetch(`${comfy.url}/history`)).json();
  const graph = Object.values(history).at(-1).prompt[2];
  const other = await startDiscord({ checkSpec: false, uplinkMbits: discord.settings.uplinkMbits });
  const given = JSON.stringify({ api: other.apiUrl, token: other.token, comfyUrl: comfy.url, graph });
  const bare = fork(new URL('bare-client.js', import.meta.url), [given], { execArgv: [] });
  const exited = once(bare, 'exit');
  const time = (stage, values) => sleep(SETTLE_MS).then(() => timed(() => stage.slash('imagine', values).image()));
  const round = async () => ({ ours: await time(discord, options), theirs: await time(other, {}) });
  try {
    await other.ready();
    await sample(WARM_UPS, round);
    const rows = [];
    for (const delayMs of delays) {
      discord.settings.delayMs = other.settings.delayMs = delayMs;
      const pairs = await sample(rounds, round);
      const measure = `Interaction to image, ${label}, Discord delay ${delayMs} ms`;
      rows.push(
        { measure: `${measure}: bare client`, samples: pairs.map(({ theirs }) => theirs), unit: 'ms' },
        { measure: `${measure}: Troupe`, samples: pairs.map(({ ours }) => ours), unit: 'ms' },
        { measure: `${measure}: ratio`, samples: pairs.map(({ ours, theirs }) => ours / theirs), unit: '×', target },
      );
    }
    return rows;
  } finally {
    bare.kill();
    await Promise.all([exited, other.close()]);
  }
}
