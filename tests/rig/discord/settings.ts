export const MEBIBYTE = 1024 * 1024;

export function withDefaults(options) {
  return {
    port: 0,
    token: 'stand-in.discord.token',
    /** Of the application. */
    ownerId: '100000000000000001',
    /** Where the portal lets the application be installed: 0 in servers, 1 by users. */
    integrationTypes: [0],
    /** How far the Date header is ahead of this machine's clock. */
    clockOffsetMs: 0,
    /** Added to every REST call, before it is applied, and to every gateway event. */
    delayMs: 0,
    /** The speed of the one line that all of the bot's requests share. Unset, it is endless. */
    uplinkMbits: undefined,
    answersLogins: true,
    /** An HTTP status with which the gateway refuses new sockets, as in an outage. */
    gatewayStatus: undefined,
    /** Whether anybody may add the bot to a server. */
    isPublic: false,
    acknowledgeWithinMs: 3000,
    tokenLifetimeMs: 15 * 60_000,
    nonceLifetimeMs: 3 * 60_000,
    /** Bytes per file. */
    uploadLimit: 20 * MEBIBYTE,
    /** The number that `/gateway/bot` recommends. */
    shards: 1,
    /** Whether bodies are also checked against Discord's OpenAPI description, when that file is present. */
    checkSpec: true,
    /** False drops the bytes that the bot uploads, message history and the request log, for long benchmarks. */
    keepHistory: true,
    /** How long a test waits for the bot before it fails. */
    patienceMs: 60_000,
    ...options,
  };
}
