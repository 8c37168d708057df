import sharp from 'sharp';

export function picture(background) {
  return sharp({ create: { width: 32, height: 48, channels: 3, background } })
    .png()
    .toBuffer();
}

/** Waits for the import that a request started, and gives each item's result, or else its status and reason. */
export async function outcomeOf(troupe, started) {
  const { status, body } = await started;
  if (status !== 202) throw new Error(`Refused with ${status}: ${body.error}`);
  const path = `/api/v1/tasks/${body.id}`;
  const task = await troupe.program.until('the import', async () => {
    const now = (await troupe.get(path)).body;
    return now.finished_at && now;
  });
  const { items } = (await troupe.get(`${path}/items`)).body;
  return (
    task.error ??
    Object.fromEntries(items.map(({ item, result, status, error }) => [item, result ?? `${status}: ${error}`]))
  );
}
