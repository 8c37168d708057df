import type { Services } from '../core/services.js';
import type { Channels } from './channels.js';
import type { Messenger } from './messenger.js';
import type { Posts } from './posts.js';
import type { ResultComposer } from './result-composer.js';

/** The services, with the bot's own ways of reaching Discord. */
export interface BotParts extends Services {
  messenger: Messenger;
  channels: Channels;
  posts: Posts;
  compose: ResultComposer;
}
