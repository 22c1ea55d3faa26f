// The operations that a program may call by name: one for each command that has `--json`, and `find`.
// Only the runner loads this list. A command imports its own operation directly, so that it starts quickly.
import { du } from './browse/du.ts';
import { ls } from './browse/ls.ts';
import { coverage } from './compare/coverage.ts';
import { diff } from './compare/diff.ts';
import { dupes } from './compare/dupes.ts';
import { history } from './compare/history.ts';
import { verify } from './compare/verify.ts';
import { where } from './compare/where.ts';
import { backup } from './copies/backup.ts';
import { repair } from './copies/repair.ts';
import { restore } from './copies/restore.ts';
import { add } from './editing/add.ts';
import { rename } from './editing/rename.ts';
import { rm } from './editing/rm.ts';
import { validate } from './editing/validate.ts';
import { metadata } from './facets/metadata.ts';
import { launch } from './games/launch.ts';
import { init } from './init/init.ts';
import { doctor } from './machine/doctor.ts';
import { mount } from './mounts/mount.ts';
import { unmount } from './mounts/unmount.ts';
import type { AnyOperation } from './operation.ts';
import { apply } from './reconcile/apply.ts';
import { down } from './reconcile/down.ts';
import { plan } from './reconcile/plan.ts';
import { status } from './reconcile/status.ts';
import { update } from './reconcile/update.ts';
import { find } from './search/find.ts';
import { importOperation } from './transfer/import.ts';

export const OPERATIONS = {
  add,
  apply,
  backup,
  coverage,
  diff,
  doctor,
  down,
  du,
  dupes,
  find,
  history,
  import: importOperation,
  init,
  launch,
  ls,
  metadata,
  mount,
  plan,
  rename,
  repair,
  restore,
  rm,
  status,
  unmount,
  update,
  validate,
  verify,
  where,
} satisfies Record<string, AnyOperation>;
