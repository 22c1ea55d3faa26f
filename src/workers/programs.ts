// The programs that run in other processes, by name. Their types come from their entry files, so a caller and a
// program can't disagree, and a name without an entry file does not compile. Nothing here exists at run time.
import type { ServerSpec } from '../base/generated/specs.ts';
import type announceNames from './jobs/announce-names.ts';
import type compareFolders from './jobs/compare-folders.ts';
import type fillDisk from './jobs/fill-disk.ts';
import type findMoved from './jobs/find-moved.ts';
import type foldChanges from './jobs/fold-changes.ts';
import type followMedia from './jobs/follow-media.ts';
import type importFacets from './jobs/import-facets.ts';
import type inspectExport from './jobs/inspect-export.ts';
import type judgePolicy from './jobs/judge-policy.ts';
import type likelyMatches from './jobs/likely-matches.ts';
import type makeGameTables from './jobs/make-game-tables.ts';
import type makeThumbnails from './jobs/make-thumbnails.ts';
import type matchImports from './jobs/match-imports.ts';
import type namesIn from './jobs/names-in.ts';
import type planBackup from './jobs/plan-backup.ts';
import type probe from './jobs/probe.ts';
import type readExport from './jobs/read-export.ts';
import type readMedia from './jobs/read-media.ts';
import type rememberEntries from './jobs/remember-entries.ts';
import type recordPlaylist from './jobs/record-playlist.ts';
import type refreshCopies from './jobs/refresh-copies.ts';
import type repairFiles from './jobs/repair-files.ts';
import type restoreFiles from './jobs/restore-files.ts';
import type scanCatalog from './jobs/scan-catalog.ts';
import type scanDatabase from './jobs/scan-database.ts';
import type scrubCatalog from './jobs/scrub-catalog.ts';
import type stampNames from './jobs/stamp-names.ts';
import type surveyCopies from './jobs/survey-copies.ts';
import type surveyMachine from './jobs/survey-machine.ts';
import type writeExport from './jobs/write-export.ts';
import type liveDatabase from './links/live-database.ts';
import type serial from './links/serial.ts';
import type catalog from './mounts/catalog.ts';
import type catalogfs from './mounts/catalogfs.ts';
import type facets from './mounts/facets.ts';
import type misterCore from './mounts/mister-core.ts';
import type misterMenu from './mounts/mister-menu.ts';
import type playlist from './mounts/playlist.ts';
import type search from './mounts/search.ts';
import type shelf from './mounts/shelf.ts';
import type { WorkerEntry } from './serve-worker.ts';

interface Jobs {
  'announce-names': typeof announceNames;
  'compare-folders': typeof compareFolders;
  'fill-disk': typeof fillDisk;
  'find-moved': typeof findMoved;
  'fold-changes': typeof foldChanges;
  'follow-media': typeof followMedia;
  'import-facets': typeof importFacets;
  'inspect-export': typeof inspectExport;
  'judge-policy': typeof judgePolicy;
  'likely-matches': typeof likelyMatches;
  'make-game-tables': typeof makeGameTables;
  'make-thumbnails': typeof makeThumbnails;
  'match-imports': typeof matchImports;
  'names-in': typeof namesIn;
  'plan-backup': typeof planBackup;
  probe: typeof probe;
  'read-export': typeof readExport;
  'read-media': typeof readMedia;
  'remember-entries': typeof rememberEntries;
  'record-playlist': typeof recordPlaylist;
  'refresh-copies': typeof refreshCopies;
  'repair-files': typeof repairFiles;
  'restore-files': typeof restoreFiles;
  'scan-catalog': typeof scanCatalog;
  'scan-database': typeof scanDatabase;
  'scrub-catalog': typeof scrubCatalog;
  'stamp-names': typeof stampNames;
  'survey-copies': typeof surveyCopies;
  'survey-machine': typeof surveyMachine;
  'write-export': typeof writeExport;
}

interface Workers {
  'links/live-database': typeof liveDatabase;
  'links/serial': typeof serial;
  /** Its entry is `server/worker.ts`, which calls operations and so lies above this folder. */
  'links/server': WorkerEntry<Record<string, never>, ServerSpec>;
  'mounts/catalog': typeof catalog;
  'mounts/catalogfs': typeof catalogfs;
  'mounts/facets': typeof facets;
  'mounts/mister-core': typeof misterCore;
  'mounts/mister-menu': typeof misterMenu;
  'mounts/playlist': typeof playlist;
  'mounts/search': typeof search;
  'mounts/shelf': typeof shelf;
}

export type JobName = keyof Jobs;
export type JobInput<Name extends JobName> = NonNullable<Jobs[Name]['types']>['input'];
export type JobResult<Name extends JobName> = NonNullable<Jobs[Name]['types']>['result'];

export type WorkerName = keyof Workers;
/** The settings that a reload can change. For a mount, this is the first parameter of its view. */
export type WorkerSpec<Name extends WorkerName> = NonNullable<Workers[Name]['types']>['spec'];
/** The settings that only a restart can change. */
export type WorkerFixed<Name extends WorkerName> = NonNullable<Workers[Name]['types']>['fixed'];

type MountName = Extract<WorkerName, `mounts/${string}`>;
type LinkName = Extract<WorkerName, `links/${string}`>;

/** A mount's program with a spec that fits it: `{ program: 'mounts/catalog', spec: { name: 'dvd-1' } }`. */
export type MountProgram = { [Name in MountName]: { program: Name; spec: WorkerSpec<Name> } }[MountName];

type ProgramsOf<Names extends WorkerName> = {
  [Name in Names]: { program: Name; fixed: WorkerFixed<Name>; spec: WorkerSpec<Name> };
}[Names];

export type LinkProgram = ProgramsOf<LinkName>;

/** Any worker's program, with settings that fit it. */
export type WorkerProgram = ProgramsOf<WorkerName>;
