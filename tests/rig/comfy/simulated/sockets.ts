import { randomUUID } from 'node:crypto';
import { WebSocketServer } from 'ws';
import { uint32 } from './png.js';
import { pythonJson } from './python-json.js';

export const FEATURES = { supports_preview_metadata: true, max_upload_size: 100 * 1024 * 1024 };

const PLAIN_PREVIEW = 1;
const PREVIEW_WITH_METADATA = 4;
const JPEG = 1;

function featureFlagsIn(message) {
  try {
    const { type, data } = JSON.parse(message);
    return type === 'feature_flags' ? (data ?? {}) : undefined;
  } catch {
    return undefined;
  }
}

/** One slot per client id, with the real server's flaws: nothing is buffered, and any close frees the id's slot. */
export class SocketHub {
  muted = false;
  #server = new WebSocketServer({ noServer: true, autoPong: false });
  #slots = new Map();

  accept(request, connection, head, wantedId, greet) {
    this.#server.handleUpgrade(request, connection, head, (socket) => {
      const clientId = wantedId || randomUUID().replaceAll('-', '');
      const slot = { socket, flags: {} };
      this.#slots.set(clientId, slot);
      socket.on('error', () => socket.terminate());
      socket.on('close', () => this.#slots.delete(clientId));
      socket.once('message', (message) => {
        const flags = featureFlagsIn(message);
        if (!flags) return;
        slot.flags = flags;
        this.send('feature_flags', FEATURES, clientId);
      });
      // A muted socket is as silent as a dead link, so pings go unanswered too.
      socket.on('ping', (data) => this.muted || socket.pong(data));
      greet(clientId);
    });
  }

  /** Without a client id, a frame goes to everyone. */
  sendFrame(frame, clientId) {
    if (this.muted) return;
    const slots = clientId === undefined ? this.#slots.values() : [this.#slots.get(clientId)];
    for (const slot of slots) slot?.socket.send(frame);
  }

  send(type, data, clientId) {
    this.sendFrame(pythonJson({ type, data }), clientId);
  }

  wantsPreviewMetadata(clientId) {
    return Boolean(this.#slots.get(clientId)?.flags.supports_preview_metadata);
  }

  sendPreview(jpeg, nodeIds, clientId) {
    const metadata = Buffer.from(pythonJson({ ...nodeIds, image_type: 'image/jpeg' }));
    const header = this.wantsPreviewMetadata(clientId)
      ? [uint32(PREVIEW_WITH_METADATA), uint32(metadata.length), metadata]
      : [uint32(PLAIN_PREVIEW), uint32(JPEG)];
    this.sendFrame(Buffer.concat([...header, jpeg]), clientId);
  }

  drop() {
    for (const socket of this.#server.clients) socket.terminate();
  }
}
