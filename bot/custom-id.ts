/** An id holds an action and the keys of stored state, never the state itself, so it works after any restart. */
export function customId(action: string, ...args: (string | number)[]): string {
  return [action, ...args].join(':');
}

export function parseCustomId(id: string): { action: string; args: string[] } {
  const [action = '', ...args] = id.split(':');
  return { action, args };
}

/** The action of a select whose values are themselves actions, each with the select's arguments. */
export const MENU = 'menu';
