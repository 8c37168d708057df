import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { answers, fails, held } from '../../../rig/llm/server.js';
import { sharedStage } from '../../../rig/stage.js';
import { SLOW } from '../../../rig/tiers.js';
import { CHARACTER, OUTFIT, SCENE, sharedLlm } from './setup.js';

const OPERATOR_ID = '900000000000000001';
const llm = await sharedLlm();
const parts = sharedStage({ env: { ...llm.env, TROUPE_OPERATOR_IDS: OPERATOR_ID } });
const asked = (count) => parts.troupe.program.until('the LLM to be asked', () => llm.requests.length >= count);
const rendered = () => JSON.stringify(parts.comfy.submitted.at(-1).graph);

describe('/draft, with no tag index', () => {
  let member: unknown;
  const operator = () => {
    member ??= parts.discord.addMember({ id: OPERATOR_ID });
    return { member };
  };

  it('is for operators, and shows a failure', async () => {
    llm.script(fails(402, 'no credit @everyone'));
    const options = { kind: 'scene', description: 'a pier' };
    expect((await parts.discord.slash('draft', options).reply(/operator/i)).ephemeral).toBe(true);
    expect((await parts.discord.slash('draft', options, operator()).reply(/no credit/)).text).not.toContain(
      '@everyone',
    );
  });

  it('retries with feedback, and discards', async () => {
    const { discord } = parts;
    llm.script(answers(SCENE), answers({ ...SCENE, scene_name: 'Dark Beacon' }));
    const first = await discord.slash('draft', { kind: 'scene', description: 'a pier' }, operator()).reply(/unchecked/);
    expect(llm.requests[0].tools).toBeUndefined();
    const opener = discord.press(first, 'Retry', operator());
    await opener.modal();
    const second = await discord.submitModal(opener, { feedback: 'darker' }).reply(/press Save/);
    expect(JSON.stringify(second)).toContain('Dark Beacon');
    await discord.press(second, 'Discard', operator()).reply(/discarded/);
    await discord.press(first, 'Save', operator()).reply(/no such draft/);
  });

  it('says that enhanced tags are unchecked', async () => {
    llm.script(answers({ tags: ['zorblax'] }));
    const call = parts.discord.slash('imagine', { prompt: 'something odd', enhance: true, width: 64, height: 64 });
    await Promise.all([call.image(), call.reply(/no tag index/)]);
    expect(rendered()).toContain('zorblax');
  });

  it('carries on after restarts, to be shown, edited and saved', SLOW, async () => {
    await parts.troupe.restart({ child: true });
    const { discord, troupe } = parts;
    llm.script(held().step, answers(OUTFIT), answers(CHARACTER));
    const message = await discord
      .slash('draft', { kind: 'character', description: 'a keeper' }, operator())
      .reply(/is writing/);
    await asked(1);
    await troupe.kill();
    await troupe.start({ child: true });
    await discord.press(message, 'Show', operator()).reply(/press Save/);
    expect(message.ephemeral).toBe(true);
    await troupe.kill();
    await troupe.start({ child: true });

    const edit = async (values, wanted) => {
      const opener = discord.press(message, 'Edit character', operator());
      await opener.modal();
      return discord.submitModal(opener, values).reply(wanted);
    };
    expect((await edit({ own: 'identity.extra: nude' }, /content rules/)).attachments).toHaveLength(1);
    await edit({ name: 'Wren Vale' }, (shown) => JSON.stringify(shown).includes('Wren Vale'));
    await discord.press(message, 'Save', operator()).reply(/now in the library/);
    expect(JSON.parse(readFileSync(join(troupe.library, 'characters/wren_vale.json'))).identity).toEqual(
      CHARACTER.identity,
    );
    expect(existsSync(join(troupe.library, 'clothing/storm_gear.json'))).toBe(true);
  });
});
