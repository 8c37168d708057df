import { randomUUID } from 'node:crypto';
import type { Redis } from 'ioredis';
import { z } from 'zod';
import type { Log } from '../../../base/common/log.js';
import { connectQuietly } from '../broker/redis.js';
import type { Command, Report, SourceRequest } from './messages.js';
import type { WorkerLink } from './render-worker.js';

/** Raised when a message or a plan changes shape, so that a worker of another release is ignored and named. */
const PROTOCOL = 3;
const PARCEL_SECONDS = 120;

const envelopeSchema = z.object({
  protocol: z.number(),
  serverId: z.string(),
  message: z.looseObject({ type: z.string() }),
  /** The key that holds the message's bytes. Redis drops a subscriber that is sent too much at once. */
  parcel: z.string().startsWith('troupe:parcel:').optional(),
});

/** Carries reports and commands between the main process and remote workers, which share nothing but Redis. */
export class RedisLink implements WorkerLink {
  readonly #redis: Redis;
  readonly #subscriber: Redis;
  readonly #log: Log;
  readonly #strangers = new Set<string>();

  constructor(url: string, log: Log) {
    this.#redis = connectQuietly(url);
    this.#subscriber = connectQuietly(url);
    this.#log = log;
  }

  report(serverId: string, report: Report | SourceRequest): Promise<void> {
    return this.#publish('reports', serverId, report);
  }

  command(serverId: string, command: Command): Promise<void> {
    return this.#publish(`commands:${serverId}`, serverId, command);
  }

  onReport(handle: (serverId: string, report: Report | SourceRequest) => Promise<void>): void {
    this.#subscribe('reports', handle);
  }

  onCommand(serverId: string, handle: (command: Command) => Promise<void>): void {
    this.#subscribe<Command>(`commands:${serverId}`, (_, command) => handle(command));
  }

  close(): void {
    this.#subscriber.disconnect();
    this.#redis.disconnect();
  }

  /** Channels, unlike keys, are shared by all databases of a Redis. */
  #channel(name: string): string {
    return `troupe:${this.#redis.options.db ?? 0}:${name}`;
  }

  /** Never rejects. What is lost here is made good when the task is offered again. */
  async #publish(name: string, serverId: string, content: Report | SourceRequest | Command): Promise<void> {
    if (this.#redis.status !== 'ready') return;
    const { bytes, ...message } = content as { bytes?: Buffer };
    const parcel = bytes && `troupe:parcel:${randomUUID()}`;
    const batch = this.#redis.pipeline();
    if (bytes && parcel) batch.set(parcel, bytes, 'EX', PARCEL_SECONDS);
    batch.publish(this.#channel(name), JSON.stringify({ protocol: PROTOCOL, serverId, message, parcel }));
    await batch.exec().catch((error: unknown) => this.#log.debug({ err: error }, 'A message was not sent.'));
  }

  #subscribe<T>(name: string, handle: (serverId: string, message: T) => Promise<void>): void {
    const channel = this.#channel(name);
    const logFailure = (error: unknown): void => this.#log.debug({ err: error }, 'A message was not received.');
    this.#subscriber.subscribe(channel).catch(logFailure);
    this.#subscriber.on('message', (from: string, text: string) => {
      if (from === channel) this.#receive(text, handle).catch(logFailure);
    });
  }

  async #receive<T>(text: string, handle: (serverId: string, message: T) => Promise<void>): Promise<void> {
    const { protocol, serverId, message, parcel } = envelopeSchema.parse(JSON.parse(text));
    if (protocol !== PROTOCOL) {
      if (!this.#strangers.has(serverId)) this.#log.warn(`${serverId} runs another release of Troupe. Update both.`);
      this.#strangers.add(serverId);
      return;
    }
    if (!parcel) return handle(serverId, message as T);
    const [bytes] = await Promise.all([this.#redis.getBuffer(parcel), this.#redis.del(parcel)]);
    if (bytes) await handle(serverId, { ...message, bytes } as T);
  }
}
