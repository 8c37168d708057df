/** Parses JSON as Python writes it, where a bare `NaN` or `Infinity` may stand for a number. Those become null. */
export function parsePythonJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return JSON.parse(withNulls(text));
  }
}

/** One pass. A pattern for whole strings would start again at each escaped quote of a string that never ends. */
function withNulls(text: string): string {
  let isInString = false;
  return text.replace(/\\.|"|NaN|-?Infinity/gs, (token) => {
    if (token === '"') isInString = !isInString;
    return isInString || token === '"' || token.startsWith('\\') ? token : 'null';
  });
}
