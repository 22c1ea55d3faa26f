import fs from 'node:fs';
import { comparePaths, fsPath } from '../../src/base/bytes.ts';
import { Searcher } from '../../src/search/search.ts';
import { readIndex } from '../../src/store/indexes.ts';

/** Declares and applies a live database of the folder `tree`. */
export async function liveDatabase(box, spec = {}, options) {
  const tree = box.mkdir('tree');
  box.declare('Database', 'live', { dirs: [tree], refresh: 'live', ...spec });
  await box.alcove(['apply'], options);
  return tree;
}

export const indexOf = (box) => readIndex(box.paths, { kind: 'Database', name: 'live' });

/** What a search for everything finds, in the order found. */
export async function pathsIn(box, name = 'live') {
  const searcher = new Searcher(box.paths);
  const paths = [];
  try {
    for await (const matches of searcher.search({ patterns: [], in: [name] })) paths.push(...matches.paths);
  } finally {
    await searcher.close();
  }
  return paths;
}

/** Waits until the database has just these paths, in walk order. By default they are what `find` gives for `tree`. */
export async function becomes(box, wanted) {
  wanted ??= (await box.run('find', [box.path('tree'), '-print0'])).stdout.split('\0').slice(0, -1).sort(comparePaths);
  await box.until(async () => {
    const found = await pathsIn(box);
    const at = wanted.findIndex((path, position) => found[position] !== path);
    if (at < 0 && found.length === wanted.length) return true;
    throw new Error(
      `it has ${found.length} of ${wanted.length}; first difference: ${found.at(at)} for ${wanted.at(at)}`,
    );
  });
  return wanted;
}

/** Makes more events than the kernel's queue holds, and leaves no name behind. */
export function overflowQueue(folder) {
  const events = Number(fs.readFileSync('/proc/sys/fs/inotify/max_queued_events', 'utf8'));
  fs.writeFileSync(`${folder}/flood-0`, '');
  // fanotify merges the two events of each name.
  for (let at = 0; at <= events; at++) fs.renameSync(`${folder}/flood-${at}`, `${folder}/flood-${at + 1}`);
  fs.rmSync(`${folder}/flood-${events + 1}`);
}

/** Returns a function that makes one seeded change below `tree`. Folders also leave for `outside`, and come back. */
export function stormIn(tree, outside, seed, names = ['a', 'b', 'c', 'a b', 'é', 'x\udce9', 'new\nline', 'zz']) {
  let state = seed;
  const below = (limit) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * limit);
  };
  const isFolder = (path) => fs.lstatSync(fsPath(path), { throwIfNoEntry: false })?.isDirectory();
  const somePath = () => {
    let path = tree;
    do path += `/${names[below(names.length)]}`;
    while (isFolder(path) && below(5) > 0);
    return fsPath(path);
  };
  const away = () => `${outside}/${below(3)}`;
  const changes = [
    ...Array(5).fill(() => fs.mkdirSync(somePath())),
    ...Array(2).fill(() => fs.writeFileSync(somePath(), '', { flag: 'wx' })),
    ...Array(3).fill(() => fs.renameSync(somePath(), somePath())),
    () => fs.symlinkSync('nowhere', somePath()),
    () => fs.unlinkSync(somePath()),
    () => fs.rmSync(somePath(), { recursive: true }),
    () => fs.renameSync(somePath(), away()),
    () => fs.renameSync(away(), somePath()),
  ];
  return () => {
    try {
      changes[below(changes.length)]();
    } catch (error) {
      // Many picks are impossible, such as a folder moved into itself.
      if (!error.syscall && !error.code?.startsWith('ERR_FS')) throw error;
    }
  };
}
