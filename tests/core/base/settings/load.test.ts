import { join } from 'node:path';
import iconv from 'iconv-lite';
import { describe, expect, it } from 'vitest';
import { loadSettings } from '../../../../core/base/settings/load.js';
import { scratchFolder } from '../../../rig/scratch.js';

const load = (environment, files) => loadSettings(environment, scratchFolder(files));

function problemWith(environment, files) {
  try {
    return load(environment, files);
  } catch (error) {
    expect(error.code).toBe('invalid_settings');
    return error.message;
  }
}

describe('settings', () => {
  it('refuse an admin key that no header can carry, without repeating it', () => {
    const problem = problemWith({ TROUPE_API_KEY: 'schlüssel-0123456789' });
    expect(problem).toMatch(/TROUPE_API_KEY.*ASCII/);
    expect(problem).not.toContain('0123456789');
  });

  it('have defaults that keep Troupe local and adult content off', () => {
    const folder = scratchFolder();
    expect(loadSettings({}, folder)).toMatchObject({
      COMFYUI_URL: ['http://127.0.0.1:8188'],
      DISCORD_GUILD_IDS: [],
      TROUPE_HOME: join(folder, 'troupe-data'),
      TROUPE_HOST: '127.0.0.1',
      TROUPE_PORT: 5782,
      TROUPE_ALLOW_ADULT: false,
    });
  });

  it('take the environment over the file, unless it is blank', () => {
    const files = { '.env': 'TROUPE_PORT=1\nTROUPE_API_KEY=key\nREDIS_URL=\n' };
    const settings = load({ TROUPE_PORT: '2', TROUPE_API_KEY: ' ' }, files);
    expect(settings).toMatchObject({ TROUPE_PORT: 2, TROUPE_API_KEY: 'key' });
    expect(settings.REDIS_URL).toBeUndefined();
  });

  it('name every problem at once, each once, and echo no value', () => {
    const message = problemWith(
      { TROUPE_PORT: '70000', REDIS_URL: 'http://user:secret@localhost', TROUPE_LOG_LEVEL: 'loud' },
      { '.env': 'TROUPE_ALLOW_ADULT=maybe\nDISCORD_GUILD_IDS=one,two\nTROUPE_ROLE_WEIGHTS=1:0\nCOMFYUI_URL=a b' },
    );
    expect(message.match(/(?<=^ {2})\w+(?= must)/gm).sort()).toEqual([
      'COMFYUI_URL',
      'DISCORD_GUILD_IDS',
      'REDIS_URL',
      'TROUPE_ALLOW_ADULT',
      'TROUPE_LOG_LEVEL',
      'TROUPE_PORT',
      'TROUPE_ROLE_WEIGHTS',
    ]);
    expect(message).not.toMatch(/secret|maybe|loud/);
  });

  it.each([
    ['COMFYUI_URL', 'localhost:8188', ['http://localhost:8188']],
    ['COMFYUI_URL', '127.0.0.1:1/, https://localhost/comfy/#flow,', ['http://127.0.0.1:1', 'https://localhost/comfy']],
    ['COMFYUI_URL', 'localhost:8188, HTTP://localhost:8188/', ['http://localhost:8188']],
    ['COMFYUI_URL', '[::1]:8188', ['http://[::1]:8188']],
    ['COMFYUI_URL', 'None', []],
    ['REDIS_URL', 'localhost:6379', 'redis://localhost:6379'],
    ['REDIS_URL', 'rediss://:word@localhost/2?family=6', 'rediss://:word@localhost/2?family=6'],
    ['REDIS_URL', 'redis:6379', 'redis://redis:6379'],
    ['DISCORD_TOKEN', 'Bot abc.def', 'abc.def'],
    ['DISCORD_GUILD_IDS', '1234567890123456789, 2', ['1234567890123456789', '2']],
    ['TROUPE_ALLOW_ADULT', 'TRUE', true],
    ['TROUPE_ALLOW_ADULT', 'Off', false],
    ['TROUPE_ROLE_WEIGHTS', '7: 0.5,8:2.0', [0.5, 2].map((weight, at) => ({ roleId: `${7 + at}`, weight }))],
    ['TROUPE_LOG_LEVEL', 'WARN', 'warn'],
  ])('read %s=%s', (name, value, expected) => {
    expect(load({ [name]: value })[name]).toEqual(expected);
  });

  it.each(['http:/localhost:8188', 'http//localhost:8188', 'localhost:port', 'ftp://localhost'])(
    'refuse the mistyped address %s',
    (address) => {
      expect(problemWith({ COMFYUI_URL: address })).toMatch(/COMFYUI_URL must be an address such as/);
    },
  );
});

describe('the .env file', () => {
  const text = 'TROUPE_PORT=6000\n# A comment\nTROUPE_CHECKPOINT="café – ink" # another\n';

  it.each([
    ['UTF-8', { '.env': text }],
    ['a BOM', { '.env': `\ufeff${text}` }],
    ['UTF-16 LE', { '.env': iconv.encode(text, 'utf-16le', { addBOM: true }) }],
    ['UTF-16 BE', { '.env': iconv.encode(text, 'utf-16be', { addBOM: true }) }],
    ['UTF-16 without a BOM', { '.env': iconv.encode(text, 'utf-16le') }],
    ['Windows-1252', { '.env': iconv.encode(text, 'windows-1252') }],
    ['CRLF', { '.env': text.replaceAll('\n', '\r\n') }],
    ['lower-case names', { '.env': text.toLowerCase() }],
    ['export and spaces', { '.env': text.replace(/^(\w+)=/gm, 'export $1 = ') }],
    ['an upper-case file name', { '.ENV': text }],
    ["Notepad's extension", { '.env.txt': text }],
    ['a Python environment of the same name', { '.env/pyvenv.cfg': '', '.env.txt': text }],
  ])('is read with %s', (_, files) => {
    expect(load({}, files)).toMatchObject({ TROUPE_PORT: 6000, TROUPE_CHECKPOINT: 'café – ink' });
  });

  it('keeps the backslashes of a quoted Windows path', () => {
    expect(load({}, { '.env': 'TROUPE_CHECKPOINT="sdxl\\new\\real"' }).TROUPE_CHECKPOINT).toBe('sdxl\\new\\real');
  });

  it('gives folders relative to itself', () => {
    const folder = scratchFolder({ '.env': 'TROUPE_HOME=state\nTROUPE_LIBRARY=./cast' });
    expect(loadSettings({}, folder)).toMatchObject({
      TROUPE_HOME: join(folder, 'state'),
      TROUPE_LIBRARY: join(folder, 'cast'),
    });
  });
});
