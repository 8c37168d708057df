/** Picks from the menu under a result. */
export const more = (discord, message, label, who = {}) => discord.choose(message, 'More…', [label], who);

/** Fills in the form that `opening` leads to. */
export async function fillIn(discord, opening, values = {}) {
  await opening.modal();
  return discord.submitModal(opening, values);
}

/** Deletes a result, or the image with the number `which`, and says yes to the question. */
export function deleteResult(discord, message, { which = undefined, ...who } = {}) {
  const hasButton = message.buttons.some(({ label }) => label === 'Delete');
  const opening = hasButton ? discord.press(message, 'Delete', who) : more(discord, message, 'Delete', who);
  return fillIn(discord, opening, which && { which: [which] });
}

/** The private panel with a select for each kind that can be swapped. */
export const swapPanel = (discord, message, who = {}) =>
  more(discord, message, 'Swap the outfit, scene or style', who).reply();
