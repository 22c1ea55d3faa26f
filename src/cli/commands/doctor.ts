import fs from 'node:fs';
import { dirname } from 'node:path';
import { causeOf, type Problem, problemOf } from '../../base/error.ts';
import { installedVersion } from '../../base/installation.ts';
import type { Paths } from '../../base/paths.ts';
import { runtimeFolder } from '../../base/runtime-folder.ts';
import { fuseAddon, fuseProblems } from '../../fs/mount/availability.ts';
import { findProgram } from '../../fs/programs.ts';
import { manifestPath } from '../../manifests/folder.ts';
import { listIndexes } from '../../store/indexes.ts';
import { readInventory } from '../../store/inventory.ts';
import { columns } from '../columns.ts';
import { defineCommand } from '../command.ts';
import { JSON_OUTPUT } from '../reconciling/manifest-option.ts';

interface Check {
  name: string;
  state: 'ok' | 'missing' | 'optional';
  detail: string;
  remedy?: string;
}

/** Each program, the Debian package that has it, and what it is for. */
const PROGRAMS = [
  ['git', 'git', 'watch --git'],
  ['xz', 'xz-utils', 'tar.xz and lzma archives'],
  ['bzip2', 'bzip2', 'tar.bz2 archives'],
  ['zstd', 'zstd', 'tar.zst archives'],
  ['bsdtar', 'libarchive-tools', '7z, rar and iso archives'],
  ['fzf', 'fzf', 'find --fzf'],
  ['inotifywait', 'inotify-tools', 'MiSTer plays outside the view'],
] as const;

export default defineCommand({
  summary: "Show where Alcove's files are, and what this machine lacks",
  usage: '',
  arity: [0, 0],
  description: 'Exits 1 if something that Alcove needs is missing. Without FUSE, indexes and `find` still work.',
  options: JSON_OUTPUT,
  async run(_args, { json }, { paths, terminal }) {
    const files = { manifests: manifestPath(paths), data: paths.data, runtime: paths.runtimeBase };
    const about = { version: installedVersion(), node: process.version, host: paths.host, ...files };
    const addon = fuseAddon();
    const checks: Check[] = [
      ...checked('store', await storeProblems(paths), 'the data folder and SQLite work'),
      ...checked('mounts', fuseProblems(), 'FUSE can be used'),
      ...(addon
        ? [
            {
              name: 'addon',
              state: addon.remedy ? 'optional' : 'ok',
              detail: addon.detail,
              remedy: addon.remedy,
            } as const,
          ]
        : []),
      ...PROGRAMS.map(([name, debian, use]): Check =>
        findProgram(name)
          ? { name, state: 'ok', detail: `for ${use}` }
          : { name, state: 'optional', detail: `only needed for ${use}`, remedy: `Install ${debian}.` },
      ),
    ];
    const colours = { ok: 'green', missing: 'red', optional: 'yellow' } as const;
    const rows = checks.map(({ name, state, detail, remedy }) => [
      name,
      terminal.paint(colours[state], state),
      terminal.show(remedy ? `${detail}. ${remedy}` : detail),
    ]);
    if (json) terminal.json({ ...about, checks });
    else
      for (const line of [
        ...columns(Object.entries(about).map(([key, value]) => [key, terminal.show(value)])),
        '',
        ...columns(rows),
      ])
        terminal.line(line);
    return checks.some(({ state }) => state === 'missing') ? 1 : 0;
  },
});

function checked(name: string, problems: Problem[], detail: string): Check[] {
  if (problems.length === 0) return [{ name, state: 'ok', detail }];
  return problems.map(({ message, remedy }) => ({ name, state: 'missing', detail: message, remedy }));
}

async function storeProblems(paths: Paths): Promise<Problem[]> {
  const problems: Problem[] = [];
  try {
    await import('../../store/sqlite.ts');
  } catch (error) {
    const remedy = 'Install python3, make and g++, then run `npm rebuild sqlite3` where Alcove is installed.';
    problems.push({
      code: 'missing',
      message: `the sqlite3 addon does not load: ${causeOf(error).split('\n')[0]}`,
      remedy,
    });
  }
  try {
    let existing = paths.data;
    while (!fs.existsSync(existing)) existing = dirname(existing);
    fs.accessSync(existing, fs.constants.W_OK);
    runtimeFolder(paths);
    readInventory(paths);
    listIndexes(paths, (problem) => problems.push(problem));
  } catch (error) {
    problems.push(problemOf(error));
  }
  return problems;
}
