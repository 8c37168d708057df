import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { RecipeView, Remade } from '../../../routes/recipes/views.js';
import { api, path } from '../../lib/api.js';
import { count } from '../../lib/format.js';
import { useLoad } from '../../lib/load.js';
import { Await, Button, confirmAction, Dialog, Form, TextField } from '../../ui/index.js';
import { NameDialog } from '../../ui/name-dialog.js';
import {
  changesTo,
  JobProgress,
  Spread,
  showItem,
  splitList,
  TaskReport,
  useTaskStarter,
} from '../gallery/parts/index.js';
import { Ingredients } from './ingredients.js';

/** What a remake or a new preset answered. */
type Outcome = Partial<Remade> & { slug?: string; name?: string };

export function RecipeDialog({ id, veil, onChange }: { id: string; veil?: string; onChange(): void }): VNode {
  const url = path`/api/v1/recipes/${id}`;
  const loaded = useLoad<RecipeView>(url);
  const [outcome, setOutcome] = useState<Outcome>({});
  const [isEditing, setEditing] = useState(false);
  const [isNaming, setNaming] = useState(false);
  const start = useTaskStarter();
  const title = loaded.data?.title ?? 'Recipe';
  const act = async (action: 'remake' | 'preset', body?: object): Promise<void> =>
    setOutcome(await api.post<Outcome>(`${url}/${action}`, body));

  function reload(): void {
    loaded.reload();
    onChange();
  }

  async function save(changes: Partial<RecipeView>): Promise<void> {
    loaded.set(await api.patch<RecipeView>(url, changes));
    onChange();
  }

  async function remove(): Promise<void> {
    const text = `The recipe "${title}" and its picture go for good. Its models stay.`;
    if (!(await confirmAction({ title: 'Delete this recipe?', text, action: 'Delete the recipe' }))) return;
    await api.delete(url);
    onChange();
    showItem('/recipes');
  }

  return (
    <Dialog wide={Boolean(loaded.data?.image_url)} title={title} onClose={() => showItem('/recipes')}>
      <Await of={loaded}>
        {(recipe) => (
          <Spread id={id} title={title} src={recipe.image_url} isVideo={false} veil={veil}>
            <div class="row">
              {recipe.missing_loras > 0 && (
                <Button kind="primary" icon="download" onClick={() => start('/api/v1/recipes/download', { ids: [id] })}>
                  Get {count(recipe.missing_loras, 'missing LoRA')}
                </Button>
              )}
              <Button
                kind={recipe.missing_loras > 0 ? 'plain' : 'primary'}
                icon="refresh"
                onClick={() => act('remake')}
              >
                Remake
              </Button>
            </div>
            <div class="row">
              <Button small onClick={() => setNaming(true)}>
                Save as a preset
              </Button>
              <Button small pressed={recipe.favourite} onClick={() => save({ favourite: !recipe.favourite })}>
                Favourite
              </Button>
              <Button small disabled={isEditing} onClick={() => setEditing(true)}>
                Edit
              </Button>
              <a class="button small" href={`${url}/file`} download>
                Export
              </a>
              <Button small kind="danger" icon="trash" label="Delete" onClick={remove} />
            </div>
            <TaskReport onEnd={reload} />
            <JobProgress label="Remake" jobId={outcome.jobs?.[0]?.job_id} />
            {outcome.slug && (
              <p class="notice" role="status">
                Saved as the preset <a href={path`/library/presets/${outcome.slug}`}>{outcome.name}</a>.
              </p>
            )}
            {outcome.notes?.map((note) => (
              <p key={note} class="notice warn">
                {note}
              </p>
            ))}
            {isEditing ? (
              <RecipeForm
                recipe={recipe}
                save={(changes) => save(changes).then(() => setEditing(false))}
                onCancel={() => setEditing(false)}
              />
            ) : (
              <Ingredients recipe={recipe} />
            )}
          </Spread>
        )}
      </Await>
      {isNaming && (
        <NameDialog
          title="Save as a preset"
          action="Save"
          initial={title}
          onSubmit={(name) => act('preset', { name })}
          onClose={() => setNaming(false)}
        />
      )}
    </Dialog>
  );
}

interface RecipeFormProps {
  recipe: RecipeView;
  save(changes: Partial<RecipeView>): Promise<void>;
  onCancel(): void;
}

function RecipeForm({ recipe, save, onCancel }: RecipeFormProps): VNode {
  const [before] = useState({ ...recipe, positive: recipe.positive ?? '', negative: recipe.negative ?? '' });
  const [title, setTitle] = useState(before.title);
  const [tags, setTags] = useState(before.tags.join(', '));
  const [positive, setPositive] = useState(before.positive);
  const [negative, setNegative] = useState(before.negative);
  const changes = changesTo(before, { title, tags: splitList(tags), positive, negative });
  return (
    <Form action="Save" onSubmit={async () => (changes ? save(changes) : onCancel())} onCancel={onCancel}>
      <TextField required label="Title" name="title" value={title} onChange={setTitle} />
      <TextField label="Tags" name="tags" hint="Separated by commas." value={tags} onChange={setTags} />
      <TextField mono rows={5} label="Prompt" value={positive} onChange={setPositive} />
      <TextField mono rows={3} label="Negative prompt" value={negative} onChange={setNegative} />
    </Form>
  );
}
