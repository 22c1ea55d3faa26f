import fs from 'node:fs';
import { causeOf, type Problem, problemOf } from '../../base/error.ts';
import { installedVersion } from '../../base/installation.ts';
import { nearestExisting } from '../../base/nearest-existing.ts';
import { refuseToLockOut } from '../../base/ownership.ts';
import type { Paths } from '../../base/paths.ts';
import { runtimeFolder } from '../../base/runtime-folder.ts';
import { backendInUse, fuseProblems } from '../../fs/mount/availability.ts';
import { findProgram } from '../../fs/programs.ts';
import { manifestPath } from '../../manifests/folder.ts';
import { listIndexes } from '../../store/indexes.ts';
import { readInventory } from '../../store/inventory.ts';
import { inputSchema } from '../input.ts';
import { defineOperation } from '../operation.ts';

export interface Check {
  name: string;
  /** `optional`: it is absent, and only some feature needs it. */
  state: 'ok' | 'missing' | 'optional';
  detail: string;
  remedy?: string;
}

export interface Diagnosis {
  version: string;
  node: string;
  host: string;
  manifests: string;
  data: string;
  runtime: string;
  checks: Check[];
}

const OPTIONAL_PROGRAMS = [
  { name: 'git', debianPackage: 'git', use: 'watch --git' },
  { name: 'xz', debianPackage: 'xz-utils', use: 'tar.xz and lzma archives' },
  { name: 'bzip2', debianPackage: 'bzip2', use: 'tar.bz2 archives' },
  { name: 'zstd', debianPackage: 'zstd', use: 'tar.zst archives' },
  { name: 'bsdtar', debianPackage: 'libarchive-tools', use: '7z, rar and iso archives' },
  { name: 'fzf', debianPackage: 'fzf', use: 'find --fzf' },
  { name: 'ffmpeg', debianPackage: 'ffmpeg', use: 'thumbnails of videos' },
  { name: 'heif-thumbnailer', debianPackage: 'heif-thumbnailer', use: 'thumbnails of HEIC photos' },
];

/** Says where Alcove's files are, and what this machine lacks. */
export const doctor = defineOperation({
  name: 'doctor',
  access: 'read',
  input: inputSchema([0, 0], {}),
  async run(_input, { paths, cwd }): Promise<Diagnosis> {
    return {
      version: installedVersion(),
      node: process.version,
      host: paths.host,
      manifests: manifestPath(paths, undefined, cwd),
      data: paths.data,
      runtime: paths.runtimeBase,
      checks: [
        ...checksFrom('store', await storeProblems(paths), 'the data folder and SQLite work'),
        ...checksFrom('mounts', fuseProblems(), 'FUSE can be used'),
        ...addonChecks(),
        await sharpCheck(),
        ...programChecks(),
      ],
    };
  },
  publish: (diagnosis) => diagnosis,
});

/** A failed check for each problem, or one that has passed. */
function checksFrom(name: string, problems: Problem[], detailIfOk: string): Check[] {
  if (problems.length === 0) return [{ name, state: 'ok', detail: detailIfOk }];
  return problems.map((problem) => failedCheck(name, problem));
}

function failedCheck(name: string, { message, remedy }: Problem): Check {
  return { name, state: 'missing', detail: message, remedy };
}

function addonChecks(): Check[] {
  const addon = backendInUse();
  if (!addon) return [];
  return [{ name: 'addon', state: addon.remedy ? 'optional' : 'ok', detail: addon.detail, remedy: addon.remedy }];
}

async function sharpCheck(): Promise<Check> {
  try {
    await import('sharp');
    return { name: 'sharp', state: 'ok', detail: 'for thumbnails' };
  } catch {
    const remedy = 'Run `npm install sharp` where Alcove is installed.';
    return {
      name: 'sharp',
      state: 'optional',
      detail: 'only needed for thumbnails; all else works without it',
      remedy,
    };
  }
}

function programChecks(): Check[] {
  return OPTIONAL_PROGRAMS.map(({ name, debianPackage, use }) =>
    findProgram(name)
      ? { name, state: 'ok', detail: `for ${use}` }
      : { name, state: 'optional', detail: `only needed for ${use}`, remedy: `Install ${debianPackage}.` },
  );
}

async function storeProblems(paths: Paths): Promise<Problem[]> {
  const problems: Problem[] = [];
  try {
    await import('../../store/sqlite.ts');
  } catch (error) {
    problems.push({
      code: 'missing',
      message: `the sqlite3 addon does not load: ${causeOf(error).split('\n')[0]}`,
      remedy: 'Install python3, make and g++, then run `npm rebuild sqlite3` where Alcove is installed.',
    });
  }
  try {
    refuseToLockOut(paths.data);
    fs.accessSync(nearestExisting(paths.data), fs.constants.W_OK);
    runtimeFolder(paths);
    readInventory(paths);
    listIndexes(paths, (problem) => problems.push(problem));
  } catch (error) {
    problems.push(problemOf(error));
  }
  return problems;
}
