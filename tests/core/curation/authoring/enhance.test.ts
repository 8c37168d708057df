import { beforeAll, describe, expect, it } from 'vitest';
import { answers, fails, held, says } from '../../../rig/llm/server.js';
import { sharedStage } from '../../../rig/stage.js';
import { sharedLlm, tagDatabase } from './setup.js';

const llm = await sharedLlm();
const parts = sharedStage(() => ({ env: { ...llm.env, DANBOORU_TAGS_DB: tagDatabase() } }));
const asked = (count) => parts.troupe.program.until('the LLM to be asked', () => llm.requests.length >= count);
const rendered = () => JSON.stringify(parts.comfy.submitted.at(-1).graph);

function imagine(prompt, member = parts.discord.addMember()) {
  return parts.discord.slash('imagine', { prompt, enhance: true, width: 64, height: 64 }, { member });
}

describe('/imagine enhance:true', () => {
  it('answers in time, keeps syntax from the model, renders valid tags and re-rolls without asking', async () => {
    const slow = held();
    const member = parts.discord.addMember();
    llm.script(slow.step);
    const call = imagine('a tower after dark {dusk|dusk} <lora:ink:0.4>', member);
    const message = await call.reply(/Turning your words/);
    slow.release(answers({ tags: ['lighthouse', 'looking at vewer', 'zorblax', '<lora:glow:1>'] }));
    expect((await call.image()).message).toBe(message);
    await parts.discord.press(message, 'Re-roll', { member }).image();
    expect(llm.requests.map(({ messages }) => messages[1].content)).toEqual(['a tower after dark']);
    expect(rendered()).toContain('lighthouse, looking at viewer, dusk');
    expect(rendered()).toContain('ink.safetensors');
    expect(rendered()).not.toMatch(/zorblax|glow|tower/);
  });

  it.each([
    ['an error', [fails(402, 'no credit')]],
    ['no JSON', Array(3).fill(says('I cannot.'))],
    ['only unknown tags', [answers({ tags: ['zorblax'] })]],
    ['tags that the rules refuse', [answers({ tags: ['night', 'nude'] })]],
  ])('falls back to the sentence, with a note, on %s', async (_, steps) => {
    llm.script(...steps);
    const call = imagine('a quiet harbour');
    const [, note] = await Promise.all([call.image(), call.reply(/your words were used/)]);
    expect(note.ephemeral).toBe(true);
    expect(rendered()).toContain('a quiet harbour');
  });

  it('asks for one member at a time, and for three in all', async () => {
    const slow = held();
    const member = parts.discord.addMember();
    llm.script(slow.step, slow.step, slow.step);
    const waiting = [imagine('one', member)];
    await asked(1);
    await imagine('again', member).reply(/is busy/);
    waiting.push(imagine('two'), imagine('three'));
    await asked(3);
    await imagine('four').reply(/is busy/);
    slow.release(answers({ tags: ['night'] }));
    await Promise.all(waiting.map((call) => call.image()));
    expect(llm.requests).toHaveLength(3);
  });

  it('refuses the sentence and a spent quota privately, without asking', async () => {
    const { troupe, discord } = parts;
    llm.script();
    expect((await imagine('a nude figure').reply(/adult/i)).ephemeral).toBe(true);
    await troupe.request('PATCH', `/api/v1/settings/${discord.guild.id}`, { daily_images: 1 });
    const member = discord.addMember();
    await discord.slash('imagine', { prompt: 'a pier', width: 64, height: 64 }, { member }).image();
    expect((await imagine('a pier', member).reply(/24 hours|daily|a day/i)).ephemeral).toBe(true);
    expect(llm.requests).toEqual([]);
  });
});

describe('a prompt in another language', () => {
  beforeAll(() => parts.troupe.request('PATCH', `/api/v1/settings/${parts.discord.guild.id}`, { daily_images: null }));
  const plainly = (prompt, member = parts.discord.addMember()) =>
    parts.discord.slash('imagine', { prompt, width: 64, height: 64 }, { member });

  it('is translated for a model that reads only English, and English is not', async () => {
    llm.script(answers({ text: 'a lighthouse at night' }));
    await plainly('a harbour at dawn').image();
    const { message } = await plainly('夜の灯台 <lora:ink:0.4>').image();
    expect(llm.requests.map(({ messages }) => messages[1].content)).toEqual(['夜の灯台']);
    expect(rendered()).toMatch(/a lighthouse at night/);
    expect(rendered()).toContain('ink.safetensors');
    expect(message.text).not.toMatch(/only English/);
  });

  it('is rendered as it is, with a note, when the LLM fails', async () => {
    llm.script(fails(402, 'no credit'));
    expect((await plainly('ein Leuchtturm bei Nacht').image()).message.text).toMatch(/only English/);
  });

  it('is refused for what its translation shows, and for what the two texts show together', async () => {
    const before = parts.comfy.submitted.length;
    llm.script(answers({ text: 'nude' }), answers({ text: 'lingerie' }));
    await plainly('γυμνή').reply(/adult content/);
    await plainly('子供, εσώρουχα').reply(/minors/);
    expect(parts.comfy.submitted).toHaveLength(before);
  });

  it('is enhanced by default for a member who has chosen that', async () => {
    const member = parts.discord.addMember();
    await parts.discord.slash('prefs set', { enhance: true }, { member }).reply(/Enhance prompts: yes/);
    llm.script(answers({ tags: ['lighthouse'] }));
    await plainly('a tower', member).image();
    expect(rendered()).toContain('lighthouse');
    await parts.discord
      .slash('imagine', { prompt: 'a tower', enhance: false, width: 64, height: 64 }, { member })
      .image();
    expect(rendered()).toContain('a tower');
  });
});
