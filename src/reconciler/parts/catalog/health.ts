// What a catalog's head says about the soundness of its files. It is pure.
import { counted, formatCount, formatTime } from '../../../base/quantities.ts';
import { shellWord } from '../../../base/quoting.ts';
import type { IndexHead } from '../../../store/indexes.ts';
import type { PartStatus } from '../../part.ts';

export function healthOf({ scans: [current], found }: IndexHead): Pick<PartStatus, 'rotted' | 'unreadable' | 'unseen'> {
  return { rotted: current?.rotted, unreadable: found?.unreadable || undefined, unseen: current?.unseen };
}

export function healthWarnings(index: IndexHead | undefined): string[] {
  const current = index?.scans[0];
  if (!current) return [];
  const { name, found, checked } = index;
  const verify = `\`alcove verify ${shellWord(name)}\``;
  const warnings: string[] = [];
  if (current.rotted)
    warnings.push(`${counted(current.rotted, 'file has', 'files have')} rotted; ${verify} lists them`);
  if (found) {
    const { edited, missing, unreadable } = found;
    // A later scan has recorded what was edited or is missing.
    const isRescanned = (checked?.at ?? current.at) > found.at && !checked?.refused;
    const counts = Object.entries(isRescanned ? { unreadable } : { edited, missing, unreadable });
    const phrases = counts.filter(([, count]) => count > 0).map(([state, count]) => `${formatCount(count)} ${state}`);
    if (phrases.length > 0) warnings.push(`the verify of ${formatTime(found.at)} found ${phrases.join(', ')}`);
  }
  if (current.unconfirmed) {
    const files = counted(current.unconfirmed, 'moved file counts', 'moved files count');
    warnings.push(`${files} as no copy until ${verify} confirms the hash`);
  }
  // A scan made here has warned of these already, but an export carries no warnings.
  for (const { path, cause } of current.firstUnseen ?? []) {
    if (!current.warnings.some((warning) => warning.startsWith(`${path}: `)))
      warnings.push(`${path}: unseen: ${cause}`);
  }
  return warnings;
}
