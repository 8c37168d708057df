/** Parses JSON as Python writes it, where a bare `NaN` or `Infinity` may stand for a number. Those become null. */
export function parsePythonJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    const stringOrOddNumber = /"[^"\\]*(?:\\.[^"\\]*)*"|NaN|-?Infinity/g;
    return JSON.parse(text.replace(stringOrOddNumber, (token) => (token.startsWith('"') ? token : 'null')));
  }
}
