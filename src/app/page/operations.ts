// The operations that the web page needs, beyond those of the command and the library.
import { du } from '../browse/du.ts';
import { TREE_INPUT } from '../browse/tree-input.ts';
import { GAME_OPERATIONS } from '../games/operations.ts';
import { FLAG, inputSchema } from '../input.ts';
import type { AnyOperation } from '../operation.ts';
import { disks } from './disks.ts';
import { fileDetails } from './file-details.ts';
import { folder, folderCopies } from './folder.ts';
import { readFile } from './read-file.ts';
import { resource } from './resource.ts';
import { saveSearch } from './save-search.ts';
import { search } from './search.ts';
import { treemap } from './treemap.ts';

export const PAGE_OPERATIONS = {
  ...GAME_OPERATIONS,
  disks,
  fileDetails,
  folder,
  folderCopies,
  readFile,
  resource,
  saveSearch,
  search,
  treemap,
  // Without `html`, `du` only reads, so a read-only server can run it.
  duListing: { ...du, access: 'read', input: inputSchema([0, Infinity], { ...TREE_INPUT, files: FLAG }) },
} satisfies Record<string, AnyOperation>;
