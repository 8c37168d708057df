import { randomUUID } from 'node:crypto';
import { STATUS_CODES } from 'node:http';
import { WebSocketServer } from 'ws';
import { guildPayload, userPayload } from './payloads.js';
import { Signal } from './signal.js';

const Op = { dispatch: 0, heartbeat: 1, identify: 2, resume: 6, invalidSession: 9, hello: 10, heartbeatAck: 11 };
export const Intent = { guilds: 1, guildMessages: 1 << 9, directMessages: 1 << 12 };
const PRIVILEGED_INTENTS = (1 << 1) | (1 << 8) | (1 << 15);
/** A client that closes with one of these ends its session. */
const FINAL_CODES = [1000, 1001];
const KEPT_EVENTS = 200;
const RESUMABLE_MS = 120_000;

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

/** An event is kept for a resume, whether or not the session has a socket now. */
function send(session, name, data) {
  session.sequence += 1;
  const frame = JSON.stringify({ op: Op.dispatch, t: name, s: session.sequence, d: data });
  if (session.frames.push(frame) > KEPT_EVENTS) session.frames.shift();
  session.socket?.send(frame);
}

function detach(session) {
  Object.assign(session, { socket: undefined, isReady: false, detachedAt: performance.now() });
}

/** Like Discord's, it lets one token hold several sessions, and sends every event to each of them. */
export class Gateway {
  identifies = 0;
  resumes = 0;
  /** Attempts to open a socket, refused ones included. */
  attempts = 0;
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
    return this.live.length > 0;
  }

  /** The sessions that have a socket. */
  get live() {
    return [...this.#sessions].filter(({ socket }) => socket);
  }

  upgrade(request, connection, head) {
    this.attempts += 1;
    const status = this.#world.settings.gatewayStatus;
    if (status) {
      connection.on('error', () => connection.destroy());
      connection.end(`HTTP/1.1 ${status} ${STATUS_CODES[status]}\r\nConnection: close\r\nContent-Length: 0\r\n\r\n`);
      return;
    }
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
    const { socket } = session;
    if (socket && (await caughtUp(socket))) return;
    if (session.socket === socket) detach(session);
    await this.connected();
  }

  dispatch(name, data, guild, intent = 0) {
    const { delayMs } = this.#world.settings;
    for (const session of this.#sessions) {
      if (!session.socket && performance.now() - session.detachedAt > RESUMABLE_MS) this.#sessions.delete(session);
      if ((session.intents & intent) !== intent || !onShard(session, guild)) continue;
      if (delayMs) setTimeout(send, delayMs, session, name, data).unref();
      else send(session, name, data);
    }
  }

  wants(intent) {
    return this.live.some((session) => session.intents & intent);
  }

  /** Without a code the sockets are cut, as by a network fault. */
  disconnect(code = undefined) {
    for (const session of this.live) detach(session);
    for (const socket of this.#sockets.clients) {
      if (code) socket.close(code);
      else socket.terminate();
    }
  }

  endSessions() {
    this.disconnect();
    this.#sessions.clear();
  }

  async #receive(socket, frame) {
    const { op, d: data } = JSON.parse(frame);
    if (op === Op.heartbeat) socket.send(JSON.stringify({ op: Op.heartbeatAck }));
    if (op === Op.resume) await this.#resume(socket, data);
    if (op === Op.identify) await this.#identify(socket, data);
  }

  async #identify(socket, { token, intents, shard = [0, 1] }) {
    const world = this.#world;
    this.identifies += 1;
    if (token.replace(/^Bot /, '') !== world.settings.token) return socket.close(4004, 'Authentication failed');
    if (intents & PRIVILEGED_INTENTS) return socket.close(4014, 'Disallowed intents');
    if (!world.settings.answersLogins) return;
    const session = { id: randomUUID(), socket, intents, shard, sequence: 0, frames: [], isReady: false };
    const guilds = () => [...world.guilds.values()].filter((guild) => onShard(session, guild));
    send(session, 'READY', {
      v: 10,
      shard,
      user: userPayload(world.bot),
      application: { id: world.bot.id, flags: 0 },
      guilds: guilds().map(({ id }) => ({ id, unavailable: true })),
      session_id: session.id,
      resume_gateway_url: this.url,
    });
    if (intents & Intent.guilds)
      for (const guild of guilds()) send(session, 'GUILD_CREATE', guildPayload(world, guild));
    this.#sessions.add(session);
    await this.#attach(session, socket);
  }

  async #resume(socket, { token, session_id, seq }) {
    if (token.replace(/^Bot /, '') !== this.#world.settings.token) return socket.close(4004, 'Authentication failed');
    const session = [...this.#sessions].find(({ id }) => id === session_id);
    const missed = session ? session.sequence - seq : 0;
    if (missed < 0) return socket.close(4007, 'Invalid seq');
    if (!session || missed > session.frames.length) {
      return socket.send(JSON.stringify({ op: Op.invalidSession, d: false }));
    }
    this.resumes += 1;
    session.socket?.terminate();
    session.socket = socket;
    for (const frame of session.frames.slice(session.frames.length - missed)) socket.send(frame);
    send(session, 'RESUMED', {});
    await this.#attach(session, socket);
  }

  async #attach(session, socket) {
    socket.on('close', (code) => {
      if (session.socket !== socket) return;
      detach(session);
      if (FINAL_CODES.includes(code)) this.#sessions.delete(session);
    });
    if ((await caughtUp(socket)) && session.socket === socket) session.isReady = true;
    this.#changed.notify();
  }
}
