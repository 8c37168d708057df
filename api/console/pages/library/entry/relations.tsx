import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import type { WardrobeView as Wardrobe } from '../../../../routes/wardrobes.js';
import { api, path } from '../../../lib/api.js';
import { useLoad } from '../../../lib/load.js';
import { navigate } from '../../../lib/router.js';
import { Await, Badge, Button, confirmAction, Panel } from '../../../ui/index.js';
import { NameDialog } from '../../../ui/name-dialog.js';
import { type Data, textOf } from '../form/data.js';
import { PickButton } from '../picker.js';
import { type Address, type Named, pageOf, type Referrers, urlOf } from '../shapes.js';

interface RelationProps {
  entry: Address;
  onChange(): Promise<void>;
}

type Brief = Pick<Named, 'id' | 'slug' | 'name'>;

const MAX_REFERRERS = 20;

function useReferrers(entry: Address): ReturnType<typeof useLoad<{ referrers: Referrers }>> {
  return useLoad(`${urlOf(entry)}/referrers`);
}

export function UsedBy({ entry }: { entry: Address }): VNode | null {
  const referrers = useReferrers(entry).data?.referrers ?? [];
  if (referrers.length === 0) return null;
  return (
    <div class="stack tight">
      <span class="eyebrow">Used by</span>
      {referrers.slice(0, MAX_REFERRERS).map((other) => (
        <span key={other.file}>
          <a href={pageOf(other)}>{other.name}</a> <small class="muted">{other.kind}</small>
        </span>
      ))}
      {referrers.length > MAX_REFERRERS && <span class="muted">and {referrers.length - MAX_REFERRERS} more</span>}
    </div>
  );
}

export function Outfits({ entry, version, onChange }: RelationProps & { version: string }): VNode {
  const url = urlOf(entry);
  const wardrobe = useLoad<Wardrobe>(`${url}/outfits`);
  const [renaming, setRenaming] = useState<string | undefined>(undefined);
  useEffect(() => void (wardrobe.data && wardrobe.reload()), [version]);

  async function change(asked: Promise<unknown>): Promise<void> {
    wardrobe.set((await asked) as Wardrobe);
    await onChange();
  }

  async function remove(name: string): Promise<void> {
    const question = { title: `Delete ${name}?`, text: "It leaves the character's file for good.", action: 'Delete' };
    if (await confirmAction(question)) await change(api.delete(url + path`/embedded/${name}`));
  }

  const wear = (outfit: string, name: string, isWorn: boolean): VNode =>
    isWorn ? (
      <Badge tone="good">Worn</Badge>
    ) : (
      <Button small label={`Wear ${name}`} onClick={() => change(api.put(`${url}/active-outfit`, { outfit }))}>
        Wear
      </Button>
    );

  return (
    <>
      <Panel
        title="Outfits"
        actions={
          <PickButton kind="outfit" onPick={({ slug }) => change(api.put(url + path`/outfits/${slug}`))}>
            Assign an outfit
          </PickButton>
        }
      >
        <Await of={wardrobe}>
          {({ worn, assigned, embedded, has_flat }) => (
            <ul class="library-rows">
              {worn.outfit && !assigned.some(({ id }) => id === worn.outfit?.id) && (
                <li>
                  <a href={pageOf({ kind: 'outfit', slug: worn.outfit.slug })}>{worn.outfit.name}</a>
                  <Badge tone="good">Worn</Badge>
                </li>
              )}
              {has_flat && (
                <li>
                  <a href="?tab=form">The clothes in this character's wardrobe</a>
                  {!worn.outfit && !embedded.includes(worn.embedded ?? '') && <Badge tone="good">Worn</Badge>}
                </li>
              )}
              {assigned.map(({ id, slug, name }) => (
                <li key={id}>
                  <a href={pageOf({ kind: 'outfit', slug })}>{name}</a>
                  {wear(id, name, worn.outfit?.id === id)}
                  <Button
                    small
                    label={`Unassign ${name}`}
                    onClick={() => change(api.delete(url + path`/outfits/${slug}`))}
                  >
                    Unassign
                  </Button>
                </li>
              ))}
              {embedded.map((name) => (
                <li key={name}>
                  <span>
                    {name} <small class="muted">in this character's file</small>
                  </span>
                  {wear(name, name, worn.embedded === name)}
                  <Button small icon="edit" label={`Rename ${name}`} onClick={() => setRenaming(name)} />
                  <Button small icon="trash" label={`Delete ${name}`} onClick={() => remove(name)} />
                </li>
              ))}
              {assigned.length + embedded.length === 0 && !worn.outfit && !has_flat && (
                <li class="muted">
                  No outfit yet. Assign one, or add one in <a href="?tab=form">the form</a>.
                </li>
              )}
            </ul>
          )}
        </Await>
        <div class="row">
          <Button small onClick={() => change(api.put(`${url}/active-outfit`, { outfit: null }))}>
            Wear the usual outfit
          </Button>
        </div>
      </Panel>
      <Looks entry={entry} />
      {renaming && (
        <NameDialog
          title={`Rename ${renaming}`}
          action="Rename"
          onSubmit={(name) => change(api.patch(url + path`/embedded/${renaming}`, { name }))}
          onClose={() => setRenaming(undefined)}
        />
      )}
    </>
  );
}

function linksOf(look: Data): string[] {
  return [...new Set([look.character_ids, look.character_id].flat().map(textOf))].filter(Boolean);
}

function Looks({ entry }: { entry: Address }): VNode {
  const loaded = useReferrers(entry);

  async function link(look: Named): Promise<void> {
    const characters = [...linksOf(await api.get<Data>(urlOf(look))), entry.slug];
    await api.put(`${urlOf(look)}/characters`, { characters });
    loaded.reload();
  }

  return (
    <Panel
      title="Looks"
      actions={
        <PickButton kind="look" onPick={link}>
          Link a look
        </PickButton>
      }
    >
      <Await of={loaded}>
        {({ referrers }) => {
          const looks = referrers.filter(({ kind }) => kind === 'look');
          return (
            <ul class="library-rows">
              {looks.map((look) => (
                <li key={look.id}>
                  <a href={`${pageOf(look)}?tab=characters`}>{look.name}</a>
                </li>
              ))}
              {looks.length === 0 && <li class="muted">No look is linked.</li>}
            </ul>
          );
        }}
      </Await>
    </Panel>
  );
}

export function LookLinks({ entry, saved, onChange }: RelationProps & { saved: Data }): VNode {
  const url = `${urlOf(entry)}/characters`;
  const links = linksOf(saved);
  const relink = (characters: string[]): Promise<void> => api.put(url, { characters }).then(onChange);

  async function makeCharacter(): Promise<void> {
    navigate(pageOf({ kind: 'character', slug: (await api.post<Brief>(url)).slug }));
  }

  return (
    <Panel
      title="Characters"
      actions={
        <>
          <PickButton kind="character" onPick={({ id }) => relink([...links, id])}>
            Link a character
          </PickButton>
          <Button small onClick={makeCharacter}>
            Make a character from it
          </Button>
        </>
      }
    >
      <ul class="library-rows">
        {links.map((id) => (
          <li key={id}>
            <a href={pageOf({ kind: 'character', slug: id })}>{id}</a>
            <Button small label={`Unlink ${id}`} onClick={() => relink(links.filter((each) => each !== id))}>
              Unlink
            </Button>
          </li>
        ))}
        {links.length === 0 && <li class="muted">No character is linked.</li>}
      </ul>
    </Panel>
  );
}
