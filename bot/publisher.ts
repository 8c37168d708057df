import type { BotParts } from './parts.js';

export async function startPublishing(_parts: BotParts): Promise<void> {}
