// The least that a bot can do: defer, submit, listen, download and upload. It stores nothing and shows no progress.
import { randomInt, randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { Client, Events, GatewayIntentBits } from 'discord.js';
import { request, WebSocket } from 'undici';

const { api, token, comfyUrl, graph } = JSON.parse(process.argv[2]);
const clientId = randomUUID();
const socket = new WebSocket(`${comfyUrl.replace('http', 'ws')}/ws?clientId=${clientId}`);
await once(socket, 'open');

let onOutput;
socket.addEventListener('message', ({ data }) => {
  const event = typeof data === 'string' && JSON.parse(data);
  if (event.type === 'executed') onOutput(event.data.output.images[0]);
});

async function imagine(interaction) {
  await interaction.deferReply();
  const output = new Promise((resolve) => {
    onOutput = resolve;
  });
  // A new seed, or ComfyUI would answer from its cache.
  for (const { inputs } of Object.values(graph)) if ('seed' in inputs) inputs.seed = randomInt(2 ** 32);
  const body = JSON.stringify({ prompt: graph, client_id: clientId });
  const headers = { 'content-type': 'application/json' };
  await (await request(`${comfyUrl}/prompt`, { method: 'POST', headers, body })).body.dump();
  const image = await request(`${comfyUrl}/view?${new URLSearchParams(await output)}`);
  await interaction.editReply({
    files: [{ name: 'image.png', attachment: Buffer.from(await image.body.arrayBuffer()) }],
  });
}

const client = new Client({ intents: [GatewayIntentBits.Guilds], rest: { api } }).on(Events.InteractionCreate, imagine);
await Promise.all([once(client, Events.ClientReady), client.login(token)]);
await client.application.commands.set([{ name: 'imagine', description: 'Make a picture' }]);
process.on('disconnect', () => process.exit());
