import { openCatalogFile } from '../../../app/compat/catcli/open.ts';
import { AlcoveError, problemOf } from '../../../base/error.ts';
import { CATCLI_VERSION } from '../../../formats/catcli/write.ts';
import type { Context } from '../../command.ts';
import { type Tool, toolHelp } from '../tool.ts';
import { ask } from '../../ask.ts';
import { terminalDialog } from './dialog.ts';
import { FORMATS, OPTIONS, parseCatcli, USAGE } from './options.ts';
import { VERBS } from './verbs.ts';

export default { run: runCatcli } satisfies Tool;

async function runCatcli(argv: string[], context: Context): Promise<void> {
  const { terminal, env } = context;
  const { args: words, options } = parseCatcli(argv, env);
  const [name, ...args] = words;
  if (options.help || name === 'help') return terminal.write(toolHelp(USAGE, OPTIONS));
  if (options.version) return terminal.line(CATCLI_VERSION);
  if (name === 'print_supported_formats') return terminal.line(FORMATS.join('\n'));
  if (name === undefined) return promptForVerbs(argv, context);

  const verb = VERBS.get(name);
  if (!verb) throw new AlcoveError('usage', `"${name}" is not a verb of catcli`);
  const [least, most] = verb.arity;
  if (args.length < least || args.length > most) throw new AlcoveError('usage', `wrong arguments for ${name}`);
  if (options.format !== undefined && !FORMATS.includes(options.format)) {
    // This is printed and not thrown, because catcli exits with 0 here.
    const remedy = `The formats are ${FORMATS.join(', ')}.`;
    return terminal.error({ code: 'usage', message: `bad format: ${options.format}`, remedy });
  }
  const mirror = await openCatalogFile(options.catalog, verb.access, context);
  await verb.run(args, { ...context, mirror, options, dialog: terminalDialog(options, context) });
}

/** With no verb, catcli asks for verbs until its input ends. */
async function promptForVerbs(argv: string[], context: Context): Promise<void> {
  while (true) {
    const line = ask('catcli> ', context.terminal);
    if (line === undefined || line === 'exit' || line === 'quit') return;
    const words = splitWords(line);
    if (words.length === 0) continue;
    try {
      await runCatcli([...argv, ...words], context);
    } catch (error) {
      context.terminal.error(problemOf(error));
    }
  }
}

/** Splits at spaces. Text in quotes is one word, without its quotes. */
function splitWords(line: string): string[] {
  const words = line.match(/"[^"]*"|'[^']*'|\S+/g) ?? [];
  return words.map((word) => word.replace(/^(["'])(.*)\1$/, '$2'));
}
