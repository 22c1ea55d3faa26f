// Each verb of catcli: what it calls, and what it prints.
import { folderSizes, isTop, listChildren, listTree, writeGraph } from '../../../app/compat/catcli/browse.ts';
import {
  type ChangeContext,
  editDescription,
  fixSizes,
  indexStorage,
  removeStorage,
  renameStorage,
  type ScanRequest,
  updateStorage,
} from '../../../app/compat/catcli/change.ts';
import { findRows } from '../../../app/compat/catcli/find.ts';
import type { Access } from '../../../app/compat/catcli/open.ts';
import { shellWord } from '../../../base/quoting.ts';
import type { Context } from '../../command.ts';
import { pickWithFzf } from '../../find/pick.ts';
import { mountAs } from '../mounting.ts';
import type { CatcliOptions } from './options.ts';
import { isCsv, sizeText, startListing } from './printer.ts';

interface VerbContext extends Context, ChangeContext {
  options: CatcliOptions;
}

interface Verb {
  /** The least and the most arguments. */
  arity: [number, number];
  access: Access;
  run: (args: string[], context: VerbContext) => Promise<unknown>;
}

export const VERBS = new Map<string, Verb>([
  ['ls', { arity: [0, 1], access: 'read', run: runLs }],
  ['tree', { arity: [0, 1], access: 'read', run: runTree }],
  ['find', { arity: [0, 1], access: 'read', run: runFind }],
  ['du', { arity: [0, 1], access: 'read', run: runDu }],
  ['graph', { arity: [0, 1], access: 'read', run: runGraph }],
  ['mount', { arity: [1, 1], access: 'read', run: runMount }],
  ['index', { arity: [2, 2], access: 'create', run: runIndex }],
  ['update', { arity: [2, 2], access: 'write', run: runUpdate }],
  ['rm', { arity: [1, 1], access: 'write', run: runRm }],
  ['rename', { arity: [2, 2], access: 'write', run: runRename }],
  ['edit', { arity: [1, 1], access: 'write', run: runEdit }],
  ['fixsizes', { arity: [0, 0], access: 'write', run: runFixSizes }],
]);

async function runLs([path = '']: string[], context: VerbContext): Promise<void> {
  const { mirror, options, terminal } = context;
  if (options.recursive) return runTree([path], context);
  const print = await startListing(options, terminal);
  const request = {
    path,
    largestFirst: options.sortsize,
    members: showsMembers(options),
    openArchive: options.archive,
  };
  for await (const row of listChildren(mirror, request, context)) print(row);
}

async function runTree([path = '']: string[], context: VerbContext): Promise<void> {
  const { mirror, options, terminal } = context;
  const print = await startListing(options, terminal);
  if (isTop(path) && !isCsv(options)) terminal.line('top');
  const request = { path, largestFirst: options.sortsize, members: showsMembers(options) };
  // For each depth, what is drawn to the left of the children of the latest row at that depth.
  const indents = [''];
  for await (const { row, depth, isLast } of listTree(mirror, request, context)) {
    if (depth === 0) {
      print(row, { treePrefix: '' });
      continue;
    }
    const indent = indents[depth - 1] ?? '';
    indents[depth] = indent + (isLast ? '    ' : '│   ');
    print(row, { treePrefix: indent + (isLast ? '└── ' : '├── ') });
  }
}

/** catcli's CSV always has the members of archives. */
function showsMembers(options: CatcliOptions): boolean {
  return options.archive || isCsv(options);
}

async function runFind([term = '']: string[], context: VerbContext): Promise<void> {
  const { mirror, options, terminal } = context;
  const print = await startListing(options, terminal);
  const pick = options.format?.startsWith('fzf') ? pickWithFzf : undefined;
  const request = { term, below: options.path ?? '', foldersOnly: options.directory, pick };
  let script = 'op=file; source=/media/mnt; $op';
  for await (const row of findRows(mirror, request, context)) {
    print(row, { withStorage: true });
    if (options.script && row.type !== 'member') script += ` \${source}/${shellWord(row.path)}`;
  }
  if (options.script) terminal.line(terminal.show(script));
}

async function runDu([path = '']: string[], context: VerbContext): Promise<void> {
  const { mirror, options, terminal } = context;
  for (const folder of await folderSizes(mirror, { path, largestFirst: options.sortsize }, context)) {
    terminal.line(`${sizeText(folder.size, options).padEnd(10)} ${terminal.show(folder.path)}`);
  }
}

async function runGraph([file = '/tmp/catcli.dot']: string[], context: VerbContext): Promise<void> {
  await writeGraph(context.mirror, file, context);
  say(`dot file created under "${file}"`, context);
  say(`create graph with "dot ${file} -T png -o /tmp/tree.png" (you need graphviz)`, context);
}

function runMount([path = '']: string[], context: VerbContext): Promise<void> {
  const { mirror, options } = context;
  return mountAs({ kind: 'Shelf', spec: {}, path, foreground: options.verbose }, { ...context, paths: mirror.paths });
}

function runIndex(args: string[], context: VerbContext): Promise<boolean> {
  return indexStorage(scanRequest(args, context.options), context.options.meta.join(', '), context);
}

function runUpdate(args: string[], context: VerbContext): Promise<boolean> {
  return updateStorage(scanRequest(args, context.options), context);
}

function scanRequest([name = '', folder = '']: string[], options: CatcliOptions): ScanRequest {
  return { name, folder, hash: options.hash, archives: options.archive };
}

async function runRm([name = '']: string[], context: VerbContext): Promise<void> {
  const isSaved = await removeStorage(name, context);
  if (isSaved) say(`Storage "${name}" deleted`, context);
}

async function runRename([name = '', newName = '']: string[], context: VerbContext): Promise<void> {
  const isSaved = await renameStorage(name, newName, context);
  if (isSaved) say(`Storage "${name}" renamed to "${newName}"`, context);
}

async function runEdit([name = '']: string[], context: VerbContext): Promise<void> {
  const isSaved = await editDescription(name, context);
  if (isSaved) say(`Storage "${name}" edited`, context);
}

async function runFixSizes(_args: string[], context: VerbContext): Promise<void> {
  const isSaved = await fixSizes(context);
  if (isSaved) say('sizes fixed', context);
}

function say(text: string, { terminal }: Context): void {
  terminal.line(terminal.show(text));
}
