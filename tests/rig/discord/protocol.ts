export const Channel = { text: 0, dm: 1, announcement: 5, thread: 11, privateThread: 12, forum: 15, media: 16 };
export const Flag = { suppressEmbeds: 4, ephemeral: 64, loading: 128, silent: 4096, componentsV2: 32768 };
export const Kind = { command: 2, component: 3, autocomplete: 4, modalSubmit: 5 };
export const Callback = { message: 4, defer: 5, deferUpdate: 6, update: 7, choices: 8, modal: 9 };
export const Command = { slash: 1, user: 2, message: 3, entryPoint: 4 };

export const Option = {
  subcommand: 1,
  group: 2,
  string: 3,
  integer: 4,
  boolean: 5,
  user: 6,
  channel: 7,
  role: 8,
  mentionable: 9,
  number: 10,
  attachment: 11,
};

export const Part = {
  row: 1,
  button: 2,
  stringSelect: 3,
  textInput: 4,
  section: 9,
  text: 10,
  thumbnail: 11,
  gallery: 12,
  file: 13,
  separator: 14,
  container: 17,
  label: 18,
  fileUpload: 19,
  radioGroup: 21,
  checkboxGroup: 22,
  checkbox: 23,
};

export const SELECTS = [Part.stringSelect, 5, 6, 7, 8];

export const isThread = (channel) => channel.type === Channel.thread || channel.type === Channel.privateThread;
export const isForum = (channel) => channel.type === Channel.forum || channel.type === Channel.media;

/** Every component in a tree, parents first. */
export function flatten(components) {
  return (components ?? [])
    .filter(Boolean)
    .flatMap((part) => [part, ...flatten([...(part.components ?? []), part.accessory, part.component])]);
}

const DISCORD_EPOCH = 1_420_070_400_000n;
let lastId = 0n;

/** Ids rise and carry the present time, because clients read creation times from them. */
export function snowflake() {
  const now = (BigInt(Date.now()) - DISCORD_EPOCH) << 22n;
  lastId = now > lastId ? now : lastId + 1n;
  return String(lastId);
}
