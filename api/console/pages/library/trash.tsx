import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { ApiError, api, path } from '../../lib/api.js';
import { usePaged } from '../../lib/load.js';
import { Await, Button, confirmAction, Empty, More, Page, Table, Time, toast } from '../../ui/index.js';
import { NameDialog } from '../../ui/name-dialog.js';
import { LIBRARY, type Named } from './shapes.js';

type Trashed = Named & { trash_id: string; deleted_at: string };

export async function restore(trashId: string, id?: string): Promise<Named> {
  const entry = await api.post<Named>(LIBRARY + path`/trash/${trashId}/restore`, { id });
  toast(`Restored ${entry.name}`);
  return entry;
}

export function TrashPage(): VNode {
  const trash = usePaged<Trashed>(`${LIBRARY}/trash`);

  const [clash, setClash] = useState<(Trashed & { why: string }) | undefined>(undefined);

  async function putBack(row: Trashed): Promise<void> {
    try {
      await restore(row.trash_id).then(trash.reload);
    } catch (error) {
      if (!(error instanceof ApiError && error.code === 'conflict')) throw error;
      setClash({ ...row, why: error.message });
    }
  }

  async function purge({ name, trash_id }: Trashed): Promise<void> {
    const question = { title: `Delete ${name} for good?`, text: 'Its images stay in the gallery.', action: 'Delete' };
    if (await confirmAction(question)) await api.delete(LIBRARY + path`/trash/${trash_id}`).then(trash.reload);
  }

  return (
    <Page title="Trash" lead="Entries stay here until you delete them." back={{ href: '/library', label: 'Library' }}>
      <Await of={trash} empty={<Empty icon="trash" title="The trash is empty" />}>
        {(rows) => (
          <Table
            label="Deleted entries"
            rows={rows}
            keyOf={({ trash_id }) => trash_id}
            columns={{
              Name: ({ name }) => name,
              File: ({ file }) => <code>{file}</code>,
              Deleted: ({ deleted_at }) => <Time at={deleted_at} />,
              Actions: (row) => (
                <>
                  <Button small label={`Restore ${row.name}`} onClick={() => putBack(row)}>
                    Restore
                  </Button>
                  <Button small kind="danger" label={`Delete for good: ${row.name}`} onClick={() => purge(row)}>
                    Delete for good
                  </Button>
                </>
              ),
            }}
          />
        )}
      </Await>
      <More of={trash} />
      {clash && (
        <NameDialog
          title={`Restore ${clash.name}`}
          action="Restore"
          label="Id"
          hint={clash.why}
          initial={`${clash.id}_2`}
          onSubmit={(id) => restore(clash.trash_id, id).then(trash.reload)}
          onClose={() => setClash(undefined)}
        />
      )}
    </Page>
  );
}
