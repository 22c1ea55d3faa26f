import fs from 'node:fs';
import { fsPath } from '../../../base/bytes.ts';
import { AlcoveError, problemOf, unlessMissing } from '../../../base/error.ts';
import { resolvePath } from '../../../base/paths.ts';
import { CATCLI_VERSION } from '../../../formats/catcli/write.ts';
import { dotGraph } from '../../../reports/browse/dot.ts';
import type { Context } from '../../command.ts';
import { writeOutput } from '../../../app/output.ts';
import { mountAs } from '../mounting.ts';
import { type Tool, toolHelp } from '../tool.ts';
import { ask } from './ask.ts';
import { list, tree, usage } from './browse.ts';
import { edit, fixSizes, index, remove, rename, type Session, update } from './change.ts';
import { openCopy } from './copy.ts';
import { find } from './find.ts';
import { FORMATS, OPTIONS, parseCatcli, USAGE } from './options.ts';

interface Verb {
  arity: [number, number];
  writes?: true;
  run: (args: string[], session: Session) => Promise<void>;
}

const reading = (show: typeof list): Verb => ({
  arity: [0, 1],
  run: ([text = ''], { copy, options, terminal }) => show(copy, text, options, terminal),
});

const VERBS: Record<string, Verb> = {
  ls: reading((copy, path, options, terminal) => (options.recursive ? tree : list)(copy, path, options, terminal)),
  tree: reading(tree),
  find: reading(find),
  du: reading(usage),
  graph: { arity: [0, 1], run: graph },
  mount: { arity: [1, 1], run: mount },
  index: { arity: [2, 2], writes: true, run: index },
  update: { arity: [2, 2], writes: true, run: update },
  rm: { arity: [1, 1], writes: true, run: remove },
  rename: { arity: [2, 2], writes: true, run: rename },
  edit: { arity: [1, 1], writes: true, run: edit },
  fixsizes: { arity: [0, 0], writes: true, run: fixSizes },
};

export default { run: runCatcli } satisfies Tool;

async function runCatcli(argv: string[], context: Context): Promise<void> {
  const { terminal, env, paths } = context;
  const {
    args: [name, ...args],
    options,
  } = parseCatcli(argv, env);
  if (options.help || name === 'help') return terminal.write(toolHelp(USAGE, OPTIONS));
  if (options.version) return terminal.line(CATCLI_VERSION);
  if (name === 'print_supported_formats') return FORMATS.forEach((format) => terminal.line(format));
  if (name === undefined) return prompt(argv, context);
  const verb = Object.hasOwn(VERBS, name) ? VERBS[name] : undefined;
  if (!verb) throw new AlcoveError('usage', `"${name}" is not a verb of catcli`);
  if (args.length < verb.arity[0] || args.length > verb.arity[1])
    throw new AlcoveError('usage', `wrong arguments for ${name}`);
  if (options.format !== undefined && !FORMATS.includes(options.format))
    return terminal.error({
      code: 'usage',
      message: `bad format: ${options.format}`,
      remedy: `The formats are ${FORMATS.join(', ')}.`,
    });
  const file = resolvePath(options.catalog, '.', paths.home);
  if (name !== 'index' && !fs.existsSync(fsPath(file)))
    throw new AlcoveError('not-found', `no such catalog: ${options.catalog}`);
  const copy = await openCopy(file, context);
  if (verb.writes && copy.tool !== 'catcli')
    throw new AlcoveError('refused', `${file} is gocatcli's, and would lose its tags and modes`, {
      remedy: '`alcove import catcli` takes it whole.',
    });
  // Replacing a file takes no right to write it, but whoever took that right away meant it to stay.
  if (verb.writes) unlessMissing(() => fs.accessSync(fsPath(file), fs.constants.W_OK));
  await verb.run(args, { ...context, file, copy, options });
}

/** With no verb, catcli asks for verbs until its input ends. */
async function prompt(argv: string[], context: Context): Promise<void> {
  for (let line; (line = ask('catcli> ', context.terminal)) !== undefined && !/^(exit|quit)$/.test(line);) {
    const words = (line.match(/"[^"]*"|'[^']*'|\S+/g) ?? []).map((word) => word.replace(/^(["'])(.*)\1$/, '$2'));
    if (words.length > 0)
      await runCatcli([...argv, ...words], context).catch((error) => context.terminal.error(problemOf(error)));
  }
}

async function graph([file = '/tmp/catcli.dot']: string[], session: Session): Promise<void> {
  const { copy, terminal } = session;
  const targets = copy.storages.map((storage) => ({ index: storage.index, path: '' }));
  await writeOutput(dotGraph(targets, { depth: Infinity, archives: true }), file, session);
  terminal.line(terminal.show(`dot file created under "${file}"`));
  terminal.line(terminal.show(`create graph with "dot ${file} -T png -o /tmp/tree.png" (you need graphviz)`));
}

function mount([path = '']: string[], session: Session): Promise<void> {
  const { copy, options } = session;
  return mountAs({ kind: 'Shelf', spec: {}, path, foreground: options.verbose }, { ...session, paths: copy.paths });
}
