import type { AddressInfo } from 'node:net';
import type { App } from '../api/types.js';
import { codeOf, UserError } from '../core/base/common/errors.js';

/** Returns the address at which this machine reaches the API. */
export async function listen(app: App, host: string, port: number): Promise<string> {
  try {
    await app.listen({ host, port });
  } catch (error) {
    const code = codeOf(error);
    // Windows answers EACCES for a port that Hyper-V has reserved.
    if (code === 'EADDRINUSE' || code === 'EACCES') {
      throw new UserError('invalid_settings', `Port ${port} is taken or reserved. Set TROUPE_PORT to another.`);
    }
    if (code !== 'EADDRNOTAVAIL' && code !== 'ENOTFOUND' && code !== 'EAI_AGAIN') throw error;
    throw new UserError('invalid_settings', `"${host}" is not an address of this machine. Correct TROUPE_HOST.`);
  }
  const bound = app.server.address() as AddressInfo;
  const address = ['0.0.0.0', '::'].includes(bound.address) ? '127.0.0.1' : bound.address;
  return `http://${address.includes(':') ? `[${address}]` : address}:${bound.port}`;
}
