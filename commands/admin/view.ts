import { channelMention, type InteractionReplyOptions, roleMention } from 'discord.js';
import { plain } from '../../bot/plain-text.js';
import { truncate } from '../../core/base/common/text.js';
import type { Voice } from '../../core/base/i18n/phrasebook.js';
import type { GuildSettings } from '../../core/planning/guilds/settings-schema.js';

type Key = keyof GuildSettings;

const EMBED_LIMIT = 4096;
/** Six lists of this length fit an embed together with the other settings. */
const LIST_LIMIT = 400;
const ITEM_LIMIT = 120;
const EMPTY_MEANS_ALL: readonly Key[] = ['allowed_channel_ids', 'allowed_role_ids', 'visible'];

/** The settings named by `keys`. When a list is too long to show, all the settings come along as a file. */
export function settingsView(
  settings: GuildSettings,
  keys: readonly Key[],
  voice: Voice,
): Omit<InteractionReplyOptions, 'flags'> {
  let isCut = false;
  const lines = keys.map((key) => {
    const items = itemsOf(key, settings, voice);
    const shown: string[] = [];
    for (const item of items) {
      if (shown.join(', ').length + item.length > LIST_LIMIT) break;
      shown.push(item);
    }
    if (shown.length < items.length) {
      isCut = true;
      shown.push(voice.say('admin.more', { count: items.length - shown.length }));
    }
    const text = voice.list(shown) || voice.say(EMPTY_MEANS_ALL.includes(key) ? 'admin.all' : 'admin.none');
    return `**${voice.say(`setting.${key}`)}**: ${text}`;
  });
  return {
    embeds: [{ description: truncate(lines.join('\n'), EMBED_LIMIT) }],
    files: isCut ? [{ name: 'settings.json', attachment: Buffer.from(JSON.stringify(settings, null, 2)) }] : [],
    allowedMentions: { parse: [] },
  };
}

function itemsOf(key: Key, settings: GuildSettings, voice: Voice): string[] {
  if (key !== 'roles') return [settings[key]].flat().map((value) => textOf(key, value, voice));
  return Object.entries(settings.roles).map(([roleId, values]) => {
    const parts = Object.entries(values).map(
      ([name, value]) => `${voice.say(`setting.${name as Key}`)}: ${textOf(name as Key, value, voice)}`,
    );
    return `${roleMention(roleId)} (${parts.join(', ')})`;
  });
}

function textOf(key: Key, value: string | number | boolean | null, voice: Voice): string {
  if (value === null) return voice.say(key.startsWith('daily_') ? 'admin.noLimit' : 'admin.none');
  if (typeof value === 'boolean') return voice.say(value ? 'admin.on' : 'admin.off');
  if (key.includes('channel_id')) return channelMention(String(value));
  if (key === 'allowed_role_ids') return roleMention(String(value));
  if (key !== 'max_pixels') return plain(String(value), ITEM_LIMIT);
  const side = Math.floor(Math.sqrt(Number(value)));
  return `${value} (${side}×${side})`;
}
