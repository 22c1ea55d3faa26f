// The few files that lie on the card as they come, whether from the zip or from the Downloader.
import fs from 'node:fs';
import { join } from 'node:path';

const installed = (script) => `program/init/mister/${script}`;
const unpacked = (script) => `new/${installed(script)}`;

/** Each entry of the Scripts menu, with the scripts below the folder `alcove` of which it runs the first that is there. */
const MENU_ENTRIES = {
  Install: [unpacked('install.sh'), 'download/install.sh', installed('install.sh')],
  Status: [installed('status.sh'), unpacked('status.sh')],
  Get_Metadata: [installed('get-metadata.sh')],
  Remote: [installed('remote.sh')],
  Remote_Off: [installed('remote-off.sh')],
  Remove: [installed('remove.sh'), unpacked('remove.sh')],
};

/** A file of init/mister. */
export const ownText = (name) => fs.readFileSync(join(import.meta.dirname, '..', name), 'utf8');

/** Paths on the card, each with its contents. */
export function cardFiles() {
  const entries = Object.entries(MENU_ENTRIES).map(([name, scripts]) => [
    `Scripts/Alcove_${name}.sh`,
    Buffer.from(ownText('menu-entry.sh').replace('@SCRIPTS@', scripts.join(' '))),
  ]);
  return [
    ...entries,
    ['alcove/README.txt', Buffer.from(ownText('card-readme.txt').replaceAll('\n', '\r\n'))],
    ['alcove/alcove', Buffer.from(ownText('alcove.sh'))],
  ];
}
