import type { Client } from 'discord.js';
import type { BotParts } from './parts.js';

export async function followMembership(_client: Client<true>, _parts: BotParts): Promise<void> {}
