import { randomUUID } from 'node:crypto';
import { WebSocketServer } from 'ws';
import { guildPayload, userPayload } from './payloads.js';
import { Signal } from './signal.js';

const Op = { dispatch: 0, heartbeat: 1, identify: 2, resume: 6, invalidSession: 9, hello: 10, heartbeatAck: 11 };
export const Intent = { guilds: 1, guildMessages: 1 << 9, directMessages: 1 << 12 };
const PRIVILEGED_INTENTS = (1 << 1) | (1 << 8) | (1 << 15);

/** True once the client has read everything sent so far, and false if it turns out to be gone. */
function caughtUp(socket) {
  if (socket.readyState !== socket.OPEN) return false;
  return new Promise((resolve) => {
    const mark = randomUUID();
    const finish = (isAlive) => {
      socket.off('pong', onPong).off('close', onClose);
      resolve(isAlive);
    };
    const onPong = (data) => String(data) === mark && finish(true);
    const onClose = () => finish(false);
    socket.on('pong', onPong).on('close', onClose).ping(mark);
  });
}

function onShard({ shard: [index, count] }, guild) {
  return (guild ? Number((BigInt(guild.id) >> 22n) % BigInt(count)) : 0) === index;
}

function send(session, name, data) {
  session.sequence += 1;
  session.socket.send(JSON.stringify({ op: Op.dispatch, t: name, s: session.sequence, d: data }));
}

export class Gateway {
  identifies = 0;
  #sockets = new WebSocketServer({ noServer: true });
  #sessions = new Set();
  #world;
  #changed;

  constructor(world) {
    this.#world = world;
    this.#changed = new Signal(world.settings);
  }

  get url() {
    return this.#world.origin.replace('http', 'ws');
  }

  get hasClient() {
    return this.#sessions.size > 0;
  }

  upgrade(request, connection, head) {
    this.#sockets.handleUpgrade(request, connection, head, (socket) => {
      socket.on('error', () => socket.terminate());
      socket.on('message', (frame) => this.#receive(socket, frame).catch(() => socket.close(4002, 'Decode error')));
      socket.send(JSON.stringify({ op: Op.hello, d: { heartbeat_interval: 41_250 } }));
    });
  }

  /** A killed bot's socket can look open for a moment, so the client has to answer before it counts. */
  async connected() {
    const findReady = () => [...this.#sessions].find((session) => session.isReady);
    const session = await this.#changed.until(findReady, () => 'No bot logged in to the gateway.');
    if (await caughtUp(session.socket)) return;
    this.#sessions.delete(session);
    await this.connected();
  }

  dispatch(name, data, guild, intent = 0) {
    const { delayMs } = this.#world.settings;
    for (const session of this.#sessions) {
      if ((session.intents & intent) !== intent || !onShard(session, guild)) continue;
      if (delayMs) setTimeout(send, delayMs, session, name, data).unref();
      else send(session, name, data);
    }
  }

  wants(intent) {
    return [...this.#sessions].some((session) => session.intents & intent);
  }

  /** Without a code the sockets are cut, as by a network fault. */
  disconnect(code = undefined) {
    this.#sessions.clear();
    for (const socket of this.#sockets.clients) {
      if (code) socket.close(code);
      else socket.terminate();
    }
  }

  async #receive(socket, frame) {
    const { op, d: data } = JSON.parse(frame);
    if (op === Op.heartbeat) socket.send(JSON.stringify({ op: Op.heartbeatAck }));
    if (op === Op.resume) socket.send(JSON.stringify({ op: Op.invalidSession, d: false }));
    if (op === Op.identify) await this.#identify(socket, data);
  }

  async #identify(socket, { token, intents, shard = [0, 1] }) {
    const world = this.#world;
    this.identifies += 1;
    if (token.replace(/^Bot /, '') !== world.settings.token) return socket.close(4004, 'Authentication failed');
    if (intents & PRIVILEGED_INTENTS) return socket.close(4014, 'Disallowed intents');
    if (!world.settings.answersLogins) return;
    const session = { socket, intents, shard, sequence: 0, isReady: false };
    const guilds = () => [...world.guilds.values()].filter((guild) => onShard(session, guild));
    send(session, 'READY', {
      v: 10,
      shard,
      user: userPayload(world.bot),
      application: { id: world.bot.id, flags: 0 },
      guilds: guilds().map(({ id }) => ({ id, unavailable: true })),
      session_id: randomUUID(),
      resume_gateway_url: this.url,
    });
    if (intents & Intent.guilds)
      for (const guild of guilds()) send(session, 'GUILD_CREATE', guildPayload(world, guild));
    this.#sessions.add(session);
    socket.on('close', () => this.#sessions.delete(session));
    session.isReady = await caughtUp(socket);
    this.#changed.notify();
  }
}
