// Each of these gives false, or the reason to skip a test: `test(name, body, { skip: without.root() })`.
import fs from 'node:fs';
import { join } from 'node:path';

/** Real files from other tools and public databases, which are kept outside the repository. */
export const SAMPLES = join(import.meta.dirname, '../../../shared/data');

const onPath = (name) => process.env.PATH.split(':').some((folder) => fs.existsSync(join(folder, name)));

const ADDON = join(import.meta.dirname, `../../dist/native/alcove-${process.arch}.node`);

export const NEEDS_ADDON = 'needs a C compiler';

export const without = {
  addon: () => !fs.existsSync(ADDON) && NEEDS_ADDON,
  root: () => process.getuid() !== 0 && 'needs root',
  samples: () => !fs.existsSync(SAMPLES) && 'needs the sample files in ../shared/data',
  programs: (...names) => !names.every(onPath) && `needs ${names.filter((name) => !onPath(name)).join(' and ')}`,
};
