import { describe, expect, it } from 'vitest';
import { plain } from '../../bot/plain-text.js';
import { without } from '../rig/discord/server.js';
import { sharedStage } from '../rig/stage.js';

const parts = sharedStage({ env: { TROUPE_ALLOW_DMS: 'true' } });
const imagine = (options, who = {}) => parts.discord.slash('imagine', { width: 64, height: 64, ...options }, who);

describe('/imagine', () => {
  it.each([
    [{ character: 'mara vos' }, /no character.*Mara Voss/],
    [{ prompt: 'a', lora: 'glwo' }, /no LoRA.*glow/],
    [{ prompt: 'a', checkpoint: 'alpah' }, /no checkpoint.*alpha/],
    [{ prompt: 'nude' }, /adult content.*Leave it out/],
    [{ prompt: 'a', seed: 'soon' }, /seed.*whole number/],
    [{ prompt: 'a', aspect: 'round' }, /square/],
    [{}, /prompt/],
  ])('refuses %j privately, and queues nothing', async (options, sentence) => {
    expect((await imagine(options).reply(sentence)).ephemeral).toBe(true);
    expect((await parts.troupe.get('/api/v1/queue')).body.items).toEqual([]);
  });

  it('asks privately for Attach Files', async () => {
    const channel = parts.discord.addChannel({ botPermissions: without('AttachFiles') });
    expect((await imagine({ prompt: 'a mill' }, { channel }).reply(/Attach Files/)).ephemeral).toBe(true);
  });

  it('makes one image unless asked for more, and notes the passes that were skipped', async () => {
    const one = await imagine({ character: 'mara_voss' }).image();
    expect(one.attachments).toHaveLength(1);
    expect(one.message.text).toContain('Face and hand passes skipped');
    const three = await imagine({ prompt: 'a mill', count: 3, seed: '10' }).reply(/Seeds 10, 11, 12/);
    expect(three.attachments).toHaveLength(3);
  });

  it('works in a thread and in a direct message', async () => {
    for (const channel of [parts.discord.addThread(), parts.discord.dmChannel()]) {
      expect((await imagine({ prompt: 'a mill' }, { channel }).image()).message.channel).toBe(channel);
    }
  });

  it("shows a node's error as a sentence with no path", async () => {
    parts.comfy.failNext('node_error');
    const { text } = await imagine({ prompt: 'a weir' }).reply(/Failed: .*Tensor sizes/);
    expect(text).not.toMatch(/opt|private|\.py/);
  });

  it("never lets a member's text ping or format, in a caption or in a refusal", async () => {
    const { discord } = parts;
    const text = `@everyone <@${discord.addMember().id}> <@&${discord.addRole().id}> **a** ||b\n# c \`d https://e.example`;
    const { message } = await imagine({ prompt: text }).image();
    for (const { pinged, history } of [message, await imagine({ character: text }).reply(/no character/)]) {
      expect(pinged).toEqual([]);
      for (const state of history) {
        expect(state.text).toContain('\\*\\*a\\*\\* \\|\\|b # c \\`d https\\://');
        expect(state.text).not.toMatch(/@everyone|(?<!\\)<@&/);
      }
    }
  });

  it('takes the longest prompt that Discord allows', async () => {
    const { message } = await imagine({ prompt: '*🌊'.repeat(2000) }).image();
    expect(message.text).toMatch(/…\*\* — /);
  });
});

describe('plain', () => {
  it('cuts neither an escape nor an escaped backslash in two', () => {
    expect(plain('ab*cd', 4)).toBe('ab…');
    expect(plain('a\\cde', 4)).toBe('a\\\\…');
  });

  it('starts no numbered list, and leaves other full stops alone', () => {
    expect(plain('12. a mill')).toBe('12\\. a mill');
    expect(plain('1.5 mills. 2. more')).toBe('1.5 mills. 2. more');
  });

  it('leaves no invitation to click', () => {
    expect(plain('join discord.gg/abc')).toBe('join discord\u200b.gg/abc');
  });
});
