import fs from 'node:fs';
import { describeCommands } from '../reference.js';

/** Text in which nothing is a roff request or escape. */
const plain = (text) =>
  text.replaceAll('\\', '\\e').replaceAll('-', '\\-').replaceAll('…', '...').replace(/^[.']/gm, '\\&$&');
/** The same, with what stands in backticks in bold. */
const prose = (text) => plain(text).replace(/`([^`]+)`/g, '\\fB$1\\fR');
const item = (term, text) => `.TP\n\\fB${plain(term)}\\fR\n${prose(text)}`;
const items = (terms) => Object.entries(terms).map(([term, text]) => item(term, text));
const paragraph = (text) => `.PP\n${prose(text)}`;
const verbatim = (text) => `.PP\n.nf\n${prose(text)}\n.fi`;

const ENVIRONMENT = {
  ALCOVE_HOME: 'The data folder.',
  ALCOVE_RUNTIME: 'The runtime folder. If you set it, set it everywhere.',
  ALCOVE_HOST: 'The host name that metadata.hosts is compared with.',
  ALCOVE_STALL_TIMEOUT: 'How long a scan, or a mount that is starting, may be stuck before it is ended. Default: 1m.',
  ALCOVE_MISTER_ROOT: 'Put before every MiSTer path.',
  ALCOVE_NODE: 'The Node that runs workers and scans.',
  ALCOVE_FUSE_ADDON: 'Set to `stock`, mounts use the fuse-native back end.',
  ALCOVE_PASSTHROUGH: 'Set to `off`, the kernel does not read and write the originals of a mount by itself.',
  ALCOVE_PLAIN_FS: "Set to 1, scans use only Node's own file functions, and not Alcove's addon.",
  ALCOVE_DEBUG: 'Adds a stack trace to an error.',
  NO_COLOR: 'Turns colour off.',
};

const FILES = {
  '~/.config/alcove/manifests':
    'The manifests, unless -f, ./manifests or `alcove init` gives others. Follows XDG_CONFIG_HOME.',
  '~/.local/share/alcove':
    'The data folder. It may hold the only record of a disk, so back it up. Follows XDG_DATA_HOME.',
  '/tmp/alcove-UID, or /run/alcove for root': 'The runtime folder: sockets, locks and logs.',
};

export default function writeManPage({ commands, version }) {
  const sections = describeCommands(commands).flatMap(({ synopsis, summary, description, flags, examples }) => [
    `.SS "${plain(synopsis)}"\n${prose(summary)}.`,
    description && (description.includes('  ') ? verbatim(description) : paragraph(description)),
    ...flags.map(({ flag, help }) => item(flag, help)),
    examples && verbatim(examples.join('\n')),
  ]);
  const page = [
    `.TH ALCOVE 1 "" "alcove ${version}" "User Commands"`,
    // Hyphenation would split options and paths.
    '.nh\n.ad l',
    '.SH NAME\nalcove \\- search indexes, disk catalogs and virtual folders, declared in YAML',
    '.SH SYNOPSIS\n.B alcove\n.I COMMAND\n[OPTIONS] [ARGUMENTS]',
    '.SH DESCRIPTION',
    prose(
      'Alcove makes this machine match a folder of YAML manifests. `alcove init` writes some, and `alcove apply` applies them.',
    ),
    paragraph('A resource is named NAME or Kind/NAME; where several may stand, so may dvd-* and tag:offsite.'),
    '.SH COMMANDS',
    ...sections,
    '.SH "EXIT STATUS"',
    '0 for success, 1 for a failure and 2 for a mistake in the command line, unless a command says otherwise above.',
    '.SH ENVIRONMENT',
    ...items(ENVIRONMENT),
    '.SH FILES',
    ...items(FILES),
    '.SH "SEE ALSO"\nThe manual is in the docs folder of the package.',
  ];
  fs.mkdirSync('dist/man');
  fs.writeFileSync('dist/man/alcove.1', `${page.filter(Boolean).join('\n')}\n`);
}
