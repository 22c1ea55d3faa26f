import fs from 'node:fs';
import { describeCommands } from '../reference.js';

/** Text in which nothing is a roff request or escape. */
const plain = (text) =>
  text.replaceAll('\\', '\\e').replaceAll('-', '\\-').replaceAll('…', '...').replace(/^[.']/gm, '\\&$&');
const item = (term, text) => `.TP\n\\fB${plain(term)}\\fR\n${plain(text)}`;
const verbatim = (text) => `.PP\n.nf\n${plain(text)}\n.fi`;

const ENVIRONMENT = {
  ALCOVE_HOME: 'The data folder. Default: $XDG_DATA_HOME/alcove.',
  ALCOVE_RUNTIME: 'Where sockets, locks and logs go. Default: /run/alcove for root, else /tmp/alcove-UID.',
  ALCOVE_HOST: 'The host name that metadata.hosts is compared with.',
  ALCOVE_STALL_TIMEOUT: 'How long a scan may be stuck before it is ended. Default: 1m.',
  ALCOVE_MISTER_ROOT: 'Put before every MiSTer path.',
  NO_COLOR: 'Turns colour off.',
};

export default function writeManPage({ commands, version }) {
  const sections = describeCommands(commands).flatMap(({ synopsis, summary, description, flags, examples }) => [
    `.SS "${plain(synopsis)}"\n${plain(summary)}.`,
    description && (description.includes('  ') ? verbatim(description) : plain(description)),
    ...flags.map(({ flag, help }) => item(flag, help)),
    examples && verbatim(examples.join('\n')),
  ]);
  const page = [
    `.TH ALCOVE 1 "" "alcove ${version}" "User Commands"`,
    '.SH NAME\nalcove \\- search indexes, disk catalogs and virtual folders, declared in YAML',
    '.SH SYNOPSIS\n.B alcove\n.I COMMAND\n[OPTIONS] [ARGUMENTS]',
    '.SH DESCRIPTION',
    plain(
      'Alcove makes this machine match a folder of YAML manifests. `alcove init` writes some, and `alcove apply` applies them.',
    ),
    plain('A resource is named NAME or Kind/NAME; where several may stand, so may dvd-* and tag:offsite.'),
    '.SH COMMANDS',
    ...sections,
    '.SH ENVIRONMENT',
    ...Object.entries(ENVIRONMENT).map(([name, text]) => item(name, text)),
    '.SH "SEE ALSO"\nThe manual is in the docs folder of the package.',
  ];
  fs.mkdirSync('dist/man');
  fs.writeFileSync('dist/man/alcove.1', `${page.filter(Boolean).join('\n')}\n`);
}
