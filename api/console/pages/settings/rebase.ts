import type { SettingsView } from '../../../routes/settings.js';
import { isData, merge } from '../library/form/data.js';

type Changes = Partial<SettingsView>;

/** The API replaces a list whole, so what was added and removed here is applied to the list as it is now. */
export function rebase(changes: Changes, opened: SettingsView, now: SettingsView): Changes {
  const rebased = Object.entries(changes).map(([key, mine]) => {
    const [old, theirs] = [opened, now].map((settings) => settings[key as keyof SettingsView] as unknown);
    if (Array.isArray(mine) && Array.isArray(old) && Array.isArray(theirs)) {
      const kept = mine.filter((item) => !old.includes(item) || theirs.includes(item));
      return [key, [...new Set([...kept, ...theirs.filter((item) => !old.includes(item))])]];
    }
    return [key, isData(mine) && isData(old) && isData(theirs) ? merge(old, mine, theirs).data : mine];
  });
  return Object.fromEntries(rebased);
}
