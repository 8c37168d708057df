export const queue = {
  'access.operatorsOnly': "Only Troupe's operators may do that. They are listed in TROUPE_OPERATOR_IDS.",
  'access.ownerOnly': 'Only the member who asked for this, or a moderator, may do that.',
  'queue.full': 'The queue is full: it holds at most {limit} waiting images. Try again in a few minutes.',
  'queue.diskFull': "The disk that holds Troupe's data is full. Ask the operator to free some space, then try again.",
  'queue.notStored': 'The image could not be saved ({code}). Ask the operator to check the data folder.',
  'queue.workerGone': 'The machine that was rendering this stopped answering.',
  'queue.modelGone': 'No ComfyUI server has "{name}" any more. Choose something else.',
  'queue.unknownServer': 'There is no server "{server}". The queue\'s status lists them.',
  'queue.stopping': 'Troupe is restarting. Try again in a moment.',
  'queue.unknownJob': 'There is no such job.',
  'queue.alreadyEnded': 'That has already ended, so there is nothing to cancel.',
  'generation.nothingAsked': 'Say what to draw: give a prompt, or choose a character, scene or preset.',
} as const;
