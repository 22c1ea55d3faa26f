// Which program the desktop opens a type of file with. The user's own choices are in mimeapps.list.
import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { execa } from 'execa';
import { sweepTemporaries, writeAtomic } from '../../base/atomic-write.ts';
import { unlessMissing } from '../../base/error.ts';
import { refuseToLockOut } from '../../base/ownership.ts';
import type { Paths } from '../../base/paths.ts';

const SECTION = '[Default Applications]';
const ASK_TIMEOUT_MS = 10_000;

/** A MIME type, and the name of a desktop entry. */
export type Default = [type: string, entry: string];

/** The entry that a double-click would run. GIO is asked first, since most file managers use it. */
export async function defaultFor(type: string): Promise<string | undefined> {
  const options = { reject: false, timeout: ASK_TIMEOUT_MS, env: { LC_ALL: 'C' } };
  const gio = await execa('gio', ['mime', type], options);
  const { stdout = '' } = gio.failed ? await execa('xdg-mime', ['query', 'default', type], options) : gio;
  return /[^\s;=]+\.desktop$/.exec(stdout.split('\n', 1)[0] ?? '')?.[0];
}

/** Puts each entry first among its type's defaults, or takes it out, so that an earlier default comes back. */
export function setDefaults({ configHome }: Paths, defaults: Default[], areWanted: boolean): void {
  const list = join(configHome, 'mimeapps.list');
  const before = unlessMissing(() => fs.readFileSync(list, 'utf8')) ?? '';
  const after = defaults.reduce((text, each) => withDefault(text, each, areWanted), before);
  if (after === before) return;
  refuseToLockOut(dirname(list));
  fs.mkdirSync(dirname(list), { recursive: true });
  const file = unlessMissing(() => fs.realpathSync(list)) ?? list;
  sweepTemporaries(dirname(file));
  writeAtomic(file, after, 0o644);
}

function withDefault(text: string, [type, entry]: Default, isDefault: boolean): string {
  const lines = text === '' ? [] : text.replace(/\n$/, '').split('\n');
  const start = lines.findIndex((line) => line.trim() === SECTION);
  if (start < 0) return isDefault ? [...lines, SECTION, `${type}=${entry}`, ''].join('\n') : text;
  // The type's own line comes before the next section, if there is one.
  const next = lines.findIndex((line, at) => at > start && (line.startsWith('[') || line.startsWith(`${type}=`)));
  const present = lines[next]?.startsWith('[') ? undefined : lines[next];
  const presentEntries = present?.slice(type.length + 1).split(';') ?? [];
  const others = presentEntries.filter((name) => name && name !== entry);
  const entries = isDefault ? [entry, ...others] : others;
  const replacement = entries.length > 0 ? [`${type}=${entries.join(';')}`] : [];
  if (present) lines.splice(next, 1, ...replacement);
  else lines.splice(start + 1, 0, ...replacement);
  return [...lines, ''].join('\n');
}
