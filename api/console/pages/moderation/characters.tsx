import type { VNode } from 'preact';
import type { CharacterView } from '../../../routes/characters.js';
import { api, path, withQuery } from '../../lib/api.js';
import { nameIn } from '../../lib/guilds.js';
import { usePaged } from '../../lib/load.js';
import { navigate } from '../../lib/router.js';
import { Await, Badge, Button, confirmAction, Empty, More, Table, type Tone } from '../../ui/index.js';
import { Picture } from '../gallery/parts/index.js';
import { isData, textOf } from '../library/form/data.js';
import { pageOf } from '../library/shapes.js';
import { type Scope, ServerFilter } from './scope.js';

type Share = CharacterView['shares'][number];

const CHARACTERS = '/api/v1/characters';
const STANDINGS: Record<Share['status'], [string, Tone]> = {
  pending: ['Waits for approval', 'warn'],
  shared: ['Shared', 'good'],
  taken_down: ['Taken down', 'bad'],
};

/** All of her text that can reach a prompt, since that is what is approved. */
function describe(value: unknown): string {
  return isData(value) ? textOf(Object.values(value).map(describe)) : textOf(value);
}

export function Characters(scope: Scope): VNode {
  const characters = usePaged<CharacterView>(withQuery(CHARACTERS, { guild_id: scope.guildId }));

  async function decide({ id, revision }: CharacterView, { guild_id }: Share, status: Share['status']): Promise<void> {
    await api.put(CHARACTERS + path`/${id}/shares/${guild_id}`, { status, revision }).finally(characters.reload);
  }

  async function promote({ id, name }: CharacterView): Promise<void> {
    const text = 'The library gets a copy that every server can use. Its owner keeps the original.';
    if (!(await confirmAction({ title: `Copy ${name} into the library?`, text, action: 'Copy' }))) return;
    const { slug } = await api.post<{ slug: string }>(CHARACTERS + path`/${id}/promote`);
    navigate(pageOf({ kind: 'character', slug }));
  }

  function shares(character: CharacterView): VNode[] | string {
    if (character.shares.length === 0) return 'Private';
    return character.shares.map((share) => (
      <div key={share.guild_id} class="row">
        {nameIn(scope.guilds, share.guild_id)}
        <Badge tone={STANDINGS[share.status][1]}>{STANDINGS[share.status][0]}</Badge>
        {share.status !== 'shared' && (
          <Button small label={`Approve ${character.name}`} onClick={() => decide(character, share, 'shared')}>
            Approve
          </Button>
        )}
        {share.status !== 'taken_down' && (
          <Button small label={`Take down ${character.name}`} onClick={() => decide(character, share, 'taken_down')}>
            Take down
          </Button>
        )}
      </div>
    ));
  }

  const empty = (
    <Empty icon="library" title="No member has a character yet">
      They make their own with <code>/character create</code>.
    </Empty>
  );
  return (
    <>
      <div class="toolbar">
        <ServerFilter {...scope} />
      </div>
      <Await of={characters} empty={empty}>
        {(rows) => (
          <div class="panel">
            <Table
              label="Members' characters"
              rows={rows}
              keyOf={({ id }) => id}
              columns={{
                Character: (character) => <About character={character} />,
                Owner: ({ member_name }) => member_name,
                Sharing: shares,
                Actions: (character) => (
                  <Button small label={`Copy to the library: ${character.name}`} onClick={() => promote(character)}>
                    Copy to the library
                  </Button>
                ),
              }}
            />
          </div>
        )}
      </Await>
      <More of={characters} />
    </>
  );
}

function About({ character: { id, name, data, has_portrait, revision } }: { character: CharacterView }): VNode {
  const { character_id: _id, character_name: _name, ...rest } = data;
  const src = withQuery(CHARACTERS + path`/${id}/portrait`, { revision });
  return (
    <div class="stack tight">
      <strong>{name}</strong>
      {has_portrait && (
        <div class="moderation-picture">
          <Picture id={id} title={name} src={src} isVideo={false} veil="Blurred" />
        </div>
      )}
      <small class="muted">{describe(rest)}</small>
    </div>
  );
}
