import type { VNode } from 'preact';
import type { SummaryView } from '../../../routes/recipes/views.js';
import { count } from '../../lib/format.js';
import type { PageProps } from '../../lib/router.js';
import { useStored } from '../../lib/store.js';
import { Await, Badge, Button, CardGrid, Checkbox, confirmAction, Empty, More, Page } from '../../ui/index.js';
import {
  addressOf,
  Filters,
  NoMatch,
  SwitchFilter,
  TaskReport,
  TextFilter,
  Tile,
  useFiltered,
  useTaskStarter,
} from '../gallery/parts/index.js';
import { Importer } from './importer.js';
import { RecipeDialog } from './recipe-dialog.js';
import './recipes.css';

const FILTERS = ['query', 'tag', 'favourite'];

export default function RecipesPage({ params: { id } }: PageProps): VNode {
  const recipes = useFiltered<SummaryView>('/api/v1/recipes', FILTERS);
  const [isBlurred, setBlurred] = useStored('recipes.blurred', false);
  const start = useTaskStarter();
  // An imported picture comes with no rating.
  const veil = isBlurred ? 'Unrated' : undefined;

  async function getAll(): Promise<void> {
    const text =
      'This downloads from Civitai what any recipe lacks, whatever the filters show. It may take many gigabytes.';
    if (await confirmAction({ title: 'Get all missing LoRAs?', text, action: 'Download' })) {
      await start('/api/v1/recipes/download', { ids: 'all' });
    }
  }

  const actions = recipes.data?.some((recipe) => recipe.missing_loras > 0) && (
    <Button icon="download" onClick={getAll}>
      Get all missing LoRAs
    </Button>
  );
  const empty = (
    <NoMatch what="recipe" filters={FILTERS}>
      <Empty icon="scroll" title="No recipes yet">
        Import a generated picture, and Troupe reads its prompt, settings and models.
      </Empty>
    </NoMatch>
  );

  return (
    <Page title="Recipes" lead="How other pictures were made, matched against your models." actions={actions}>
      <Importer />
      {!id && <TaskReport onEnd={recipes.reload} />}
      <Filters>
        <TextFilter name="query" type="search" label="Search" />
        <TextFilter name="tag" label="Tag" suggestions={[...new Set(recipes.data?.flatMap(({ tags }) => tags))]} />
        <SwitchFilter name="favourite" label="Favourites" />
        <Checkbox label="Blur pictures" value={isBlurred} onChange={setBlurred} />
      </Filters>
      <Await of={recipes} empty={empty}>
        {(rows) => (
          <CardGrid>
            {rows.map((recipe) => (
              <RecipeTile key={recipe.id} recipe={recipe} veil={veil} />
            ))}
          </CardGrid>
        )}
      </Await>
      <More of={recipes} />
      {id && <RecipeDialog key={id} id={id} veil={veil} onChange={recipes.reload} />}
    </Page>
  );
}

function RecipeTile({ recipe, veil }: { recipe: SummaryView; veil: string | undefined }): VNode {
  const { id, title, missing_loras: missing, unavailable_loras: unavailable } = recipe;
  return (
    <Tile id={id} title={title} href={addressOf('/recipes', id)} image={recipe.thumbnail_url} veil={veil}>
      {recipe.favourite && <Badge tone="accent">Favourite</Badge>}
      {recipe.base_model && <Badge>{recipe.base_model}</Badge>}
      {missing > 0 && <Badge tone="bad">{count(missing, 'LoRA')} missing</Badge>}
      {unavailable > 0 && <Badge tone="warn">{count(unavailable, 'LoRA')} unavailable</Badge>}
      {recipe.missing_checkpoint && <Badge tone="warn">Checkpoint missing</Badge>}
      {recipe.lora_count > 0 && missing + unavailable === 0 && <Badge>{count(recipe.lora_count, 'LoRA')}</Badge>}
    </Tile>
  );
}
