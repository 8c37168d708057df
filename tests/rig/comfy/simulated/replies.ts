import { pythonJson } from './python-json.js';

export const jsonText = (body, status = 200) => ({ status, type: 'application/json; charset=utf-8', body });
export const json = (value, status = 200) => jsonText(pythonJson(value), status);
export const empty = (status = 200) => ({ status, type: 'application/octet-stream', body: '' });
export const plainError = (status) => ({ status, type: 'text/plain; charset=utf-8', body: `${status}: Error` });
