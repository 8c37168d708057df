const KEYS = ['model', 'messages', 'tools', 'tool_choice', 'response_format', 'max_tokens', 'max_completion_tokens'];
const isObject = (value) => typeof value === 'object' && value !== null && !Array.isArray(value);
const isText = (value) => typeof value === 'string' && value.trim() !== '';

/** What a chat-completions server would refuse in a request's body. */
export function faultsOf(body) {
  if (!isObject(body) || !Array.isArray(body.messages) || body.messages.length === 0) return ['messages are required'];
  const unknown = Object.keys(body).filter((key) => !KEYS.includes(key));
  return [
    ...unknown.map((key) => `unknown key ${key}`),
    ...toolFaults(body),
    ...formatFaults(body),
    ...messageFaults(body.messages),
  ];
}

function* toolFaults({ tools, tool_choice }) {
  if (tool_choice !== undefined && !tools) yield 'tool_choice needs tools';
  if (![undefined, 'none', 'auto', 'required'].includes(tool_choice)) yield 'tool_choice is unknown';
  if (tools?.length === 0) yield 'tools must not be empty';
  for (const { type, function: described } of tools ?? []) {
    if (type !== 'function' || !/^[\w-]{1,64}$/.test(described?.name ?? '')) yield 'a tool needs a type and a name';
    if (described?.parameters?.type !== 'object') yield "a tool's parameters must be the schema of an object";
  }
}

function* formatFaults({ response_format: format }) {
  if (format === undefined) return;
  const { name = '', schema } = format.json_schema ?? {};
  if (format.type !== 'json_schema' || !/^[\w-]{1,64}$/.test(name)) yield 'response_format needs a type and a name';
  if (schema?.type !== 'object') yield 'response_format needs the schema of an object';
}

function* messageFaults(messages) {
  const seen = new Set();
  const unanswered = new Set();
  for (const [at, { role, content, tool_calls, tool_call_id }] of messages.entries()) {
    if (!['system', 'user', 'assistant', 'tool'].includes(role)) yield `messages[${at}] has an unknown role`;
    if (role === 'system' && at > 0) yield 'the system message must come first';
    const isPart = (part) =>
      isText(part.text) || (part.type === 'image_url' && /^data:image\/(jpeg|png);/.test(part.image_url?.url));
    const hasParts = role === 'user' && Array.isArray(content) && content.every(isPart);
    if (!isText(content) && !hasParts && !(tool_calls && content === null)) yield `messages[${at}] has no content`;
    if (role === 'tool' && !unanswered.delete(tool_call_id)) yield `messages[${at}] answers no open tool call`;
    if (role !== 'tool' && unanswered.size > 0) yield `messages[${at}] comes before every tool call is answered`;
    if (tool_calls && (role !== 'assistant' || tool_calls.length === 0)) yield `messages[${at}] cannot hold tool_calls`;
    for (const { id, type, function: call } of tool_calls ?? []) {
      if (!isText(id) || seen.has(id)) yield 'each tool call needs an id of its own';
      if (type !== 'function' || !isJsonObject(call?.arguments)) yield 'arguments must be a JSON object in a string';
      seen.add(id);
      unanswered.add(id);
    }
  }
  if (unanswered.size > 0 || messages.at(-1).role === 'assistant') yield 'it is not the turn of the assistant';
}

function isJsonObject(text) {
  try {
    return typeof text === 'string' && isObject(JSON.parse(text));
  } catch {
    return false;
  }
}
