import { parseArguments } from '../../arguments.ts';
import type { OptionValues } from '../../command.ts';
import { HELP } from '../tool.ts';

export const FORMATS = ['native', 'csv', 'csv-with-header', 'fzf-native', 'fzf-csv'];

export const USAGE = [
  'catcli index [-acf] [--meta=TEXT]… NAME PATH',
  'catcli update [-acf] NAME PATH',
  'catcli ls|tree [-arSs] [--format=FORMAT] [PATH]',
  'catcli find [-abds] [--format=FORMAT] [--path=PATH] [TERM]',
  'catcli du [-Ss] [PATH]',
  'catcli rm|edit [-f] STORAGE',
  'catcli rename [-f] STORAGE NAME',
  'catcli mount [-V] DIR',
  'catcli graph [FILE]',
  'catcli fixsizes | print_supported_formats | help',
];

export const OPTIONS = {
  catalog: { value: 'PATH', help: 'the catalog (default: $CATCLI_CATALOG_PATH, else catcli.catalog)' },
  meta: { value: 'TEXT', multiple: true, help: 'a note to keep with the storage' },
  archive: { short: 'a', help: 'index or show the members of archives' },
  hash: { short: 'c', help: 'record md5 hashes' },
  force: { short: 'f', help: 'save without asking' },
  recursive: { short: 'r', help: 'list all below, as a tree' },
  sortsize: { short: 'S', help: 'the largest first' },
  'raw-size': { short: 's', help: 'sizes in bytes' },
  format: { short: 'F', value: 'FORMAT', help: `${FORMATS.join(', ')} (default: $CATCLI_FORMAT, else native)` },
  script: { short: 'b', help: 'end with a shell line that handles the matches' },
  directory: { short: 'd', help: 'find folders only' },
  path: { short: 'p', value: 'PATH', help: 'find below this storage or folder only' },
  'no-color': { short: 'C', help: 'no colours' },
  verbose: { short: 'V', help: 'keep a mount in the foreground' },
  version: { short: 'v', help: 'show the version' },
  ...HELP,
  header: { short: 'H', help: '' },
  // These have no effect, and are accepted because old scripts pass them.
  'no-banner': { short: 'B', help: '' },
  lpath: { short: 'l', value: 'FILE', help: '' },
  subsize: { short: 'u', help: '' },
  'no-subsize': { short: 'n', help: '' },
  parent: { short: 'P', help: '' },
} as const;

export type CatcliOptions = OptionValues<typeof OPTIONS> & { catalog: string };

/** Like catcli, this takes an abbreviated long option if only one option starts that way. */
export function parseCatcli(argv: string[], env: NodeJS.ProcessEnv): { args: string[]; options: CatcliOptions } {
  const endOfOptions = argv.includes('--') ? argv.indexOf('--') : argv.length;
  const spelledOut = (typed: string): string => {
    const fits = Object.keys(OPTIONS).filter((name) => `--${name}`.startsWith(typed));
    return fits.length === 1 ? `--${fits[0]}` : typed;
  };
  const { args, options } = parseArguments(
    argv.map((arg, at) => (at < endOfOptions ? arg.replace(/^--[a-z-]+/, spelledOut) : arg)),
    OPTIONS,
  );
  const fromVariables = {
    catalog: options.catalog ?? (env.CATCLI_CATALOG_PATH || 'catcli.catalog'),
    format: options.format ?? (env.CATCLI_FORMAT || undefined),
    verbose: options.verbose || env.CATCLI_VERBOSE !== undefined,
  };
  return { args, options: { ...options, ...fromVariables } };
}
