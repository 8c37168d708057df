import type { Actor } from '../../base/access/actor.js';
import type { ScheduleKind } from '../../base/db/schedule-tables.js';
import type { Sentence } from '../../base/i18n/phrases.js';

/** A channel that Troupe can post to, as it stands now. */
export interface Target {
  guildId: string;
  isForum: boolean;
  /** Why no thread can be opened there. */
  noThreads?: Sentence | undefined;
  /** The bot itself in that channel, so that the rules of the place apply. */
  actor: Actor;
}

export interface FeaturedImage {
  id: string;
  file: string;
  isAdult: boolean;
  ownerId: string;
  favourites: number;
}

export interface Post {
  /** The same for every attempt. */
  id: string;
  channelId: string;
  kind: ScheduleKind | 'showcase' | 'winners';
  at: number;
  title: string | null;
  /** Who is in the spotlight, or a contest's theme. */
  subject?: string;
  images: FeaturedImage[];
}

/** A message of words alone. */
export interface Announcement {
  /** The same for every attempt. */
  id: string;
  channelId: string;
  /** Set when an earlier attempt may have arrived. */
  firstSentAt: number | null;
  /** With this it opens the contest's thread. Without, it says that the contest had no winner. */
  opening?: { theme: string; entries: number; needs: string[]; closesAt: number };
}

/** An attempt whose answer never came. */
export interface Attempt extends Pick<Post, 'channelId' | 'at'> {
  imageIds: string[];
  firstSentAt: number;
}

export interface Posted {
  /** In a forum, the new thread. */
  channelId: string;
  messageId: string;
  imageIds: string[];
}

/** The channel cannot be used until somebody acts. */
export interface Closed {
  closed: Sentence;
}

/** How schedules reach Discord. Each method rejects when it is worth trying again later. */
export interface Publisher {
  inspect(channelId: string): Promise<Target | Closed>;
  find(attempt: Attempt): Promise<Posted | undefined>;
  /** Safe to repeat. For an opening, the channel that it gives is the new thread. */
  announce(announcement: Announcement): Promise<Posted | Closed>;
  /** Undefined when none of the files could be read. */
  post(post: Post): Promise<Posted | Closed | { refused: Sentence } | undefined>;
}
