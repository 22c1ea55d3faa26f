// What `npm run package` and `npm run bundle:mister` share as commands.
import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { execa } from 'execa';
import { Refusal } from './tools.js';

export const ROOT = join(import.meta.dirname, '../..');

/** A path from the command line. npm runs scripts in the checkout, wherever it was called from. */
export const asTyped = (path) => resolve(process.env.INIT_CWD ?? '.', path);

export const build = () => execa(process.execPath, ['scripts/build.js'], { cwd: ROOT, stdio: 'inherit' });

/** Calls `main(options, positionals)`, or prints the usage. A wrong argument or a `Refusal` is shown without a stack trace. */
export async function runCommandLine({ usage, options, allowPositionals }, main) {
  try {
    const help = { type: 'boolean', short: 'h' };
    const { values, positionals } = parseArgs({ options: { ...options, help }, allowPositionals });
    if (values.help) console.log(usage);
    else await main(values, positionals);
  } catch (error) {
    const isUsage = error.code?.startsWith?.('ERR_PARSE_ARGS');
    if (!isUsage && !(error instanceof Refusal)) throw error;
    console.error(`error: ${error.message}${isUsage ? `\n${usage}` : ''}`);
    process.exitCode = isUsage ? 2 : 1;
  }
}
