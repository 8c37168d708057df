import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { parse } from 'dotenv';
import { decodeText } from '../../core/base/common/decode-text.js';
import { messageOf } from '../../core/base/common/errors.js';
import { loadSettings } from '../../core/base/settings/load.js';
import { startSimulatedComfy } from '../rig/comfy/simulated/server.js';
import { startDiscord } from '../rig/discord/server.js';
import { removeScratchFolders } from '../rig/scratch.js';
import { Troupe } from '../rig/troupe.js';

const SELECTION = { character: 'mara_voss', outfit: 'rain_coat', scene: 'harbour', style: 'watercolour', seed: '7' };
const FILE = resolve('troupe-demo.png');
/** A first render loads the model, and may run on a CPU. */
const PATIENCE_MS = 30 * 60_000;

/** The settings do not tell a default from the same value written out. */
function isInEnvFile(name) {
  return readdirSync('.')
    .filter((file) => /^\.env(\.txt)?$/i.test(file) && statSync(file).isFile())
    .flatMap((file) => Object.entries(parse(decodeText(readFileSync(file)))))
    .some(([key, value]) => key.toUpperCase() === name && value.trim());
}

/** Of the user's settings only these two are taken, so the demo cannot reach their Discord, Redis or home. */
function ownSettings() {
  const { COMFYUI_URL, TROUPE_CHECKPOINT = '' } = loadSettings(process.env, process.cwd());
  const isSet = (process.env.COMFYUI_URL?.trim() || isInEnvFile('COMFYUI_URL')) && COMFYUI_URL.length > 0;
  return isSet ? { COMFYUI_URL: COMFYUI_URL.join(), TROUPE_CHECKPOINT } : undefined;
}

async function assertComfyIsUp(troupe) {
  const { servers } = (await troupe.get('/api/v1/queue')).body;
  if (servers.some(({ state }) => state !== 'offline')) return;
  throw new Error('No ComfyUI answers at COMFYUI_URL. Start it, or remove that setting to use the simulated one.');
}

async function imagine(discord) {
  const options = Object.entries(SELECTION).map(([name, value]) => `${name}:${value}`);
  console.log(`\n/imagine ${options.join(' ')}\n`);
  let shown = '';
  const message = await discord.slash('imagine', SELECTION).reply(({ text, buttons }) => {
    if (!buttons.some(({ label }) => label === 'Cancel')) return true;
    const status = text.split('\n').at(-1);
    if (status !== shown) console.log(`  ${status}`);
    shown = status;
    return false;
  });
  const text = message.text.replace(`<@${discord.member.id}>`, `@${discord.member.name}`);
  console.log(`\nThe bot's message:\n${text.replace(/^(-# )?/gm, '  | ').replaceAll('**', '')}\n`);
  if (message.attachments.length === 0) throw new Error('No image was made. The message above says why.');
  return message.attachments[0].bytes;
}

async function demo() {
  const own = ownSettings();
  const comfy = own ? undefined : await startSimulatedComfy({ renderMs: 1500 });
  const discord = await startDiscord({ patienceMs: PATIENCE_MS, tokenLifetimeMs: PATIENCE_MS });
  const troupe = new Troupe({ comfy, discord, env: own, child: true });
  try {
    console.log('Starting Troupe in a temporary folder, with the starter library…');
    await troupe.start();
    await assertComfyIsUp(troupe);
    writeFileSync(FILE, await imagine(discord));
  } finally {
    await troupe.close();
    await Promise.all([discord.close(), comfy?.close()]);
    removeScratchFolders();
  }
  console.log(`Saved ${FILE}\n`);
  console.log(`Real:      Troupe, its queue and database, and discord.js${own ? ', and your ComfyUI' : ''}.`);
  console.log('Stand-in:  Discord, played by a server on this machine. Nothing was posted anywhere.');
  if (own) return;
  console.log('Stand-in:  ComfyUI. No model ran, so the picture is only a test pattern.');
  console.log('\nFor a real picture, put COMFYUI_URL=http://127.0.0.1:8188 into .env and run this again.');
}

try {
  await demo();
} catch (error) {
  console.error(messageOf(error));
  process.exitCode = 1;
}
