// Judges a copy policy from the catalogs alone: what falls short, and what would mend it.
import type { OnProgress } from '../../base/progress.ts';
import { counted } from '../../base/quantities.ts';
import { type IndexPath, titleOf } from '../../reports/browse/index-path.ts';
import { allot, type Share } from './allot.ts';
import { binsOf } from './bins.ts';
import { Census } from './census.ts';
import { fewestDisks } from './fewest-disks.ts';
import { resolvePlaces } from './places.ts';
import {
  addFile,
  type Amount,
  type DiskStep,
  diskStep,
  type Judgement,
  noFiles,
  type PolicyDisk,
  type PolicyOrder,
} from './policy.ts';
import { shortFolders } from './short-folders.ts';
import { type Standing, standingsOf } from './standing.ts';

export interface PolicyCensus {
  census: Census;
  standings: Standing[];
  /** Places that their catalogs do not have. */
  missing: IndexPath[];
}

export async function censusOfPolicy(order: PolicyOrder, onProgress: OnProgress): Promise<PolicyCensus> {
  const { places, missing } = await resolvePlaces(order.places);
  const census = await Census.take({ places, catalogs: order.disks.map(({ index }) => index) }, onProgress);
  return { census, standings: standingsOf(census, order), missing };
}

export async function judgePolicy(order: PolicyOrder, onProgress: OnProgress): Promise<Judgement> {
  const { census, standings, missing } = await censusOfPolicy(order, onProgress);
  const amounts = amountsByStanding(census, standings);
  const shortOnes = [...amounts].filter(([{ tally }]) => tally.gap > 0);
  const copies = shortOnes.map(([{ tally }]) => tally.copies).sort((a, b) => a - b);
  const folders = shortOnes.length > 0 ? shortFolders(census, standings) : { folders: [], moreFolders: 0 };
  const obstacles = [
    ...missing.map((place) => `${titleOf(place)} is not in its catalog`),
    ...obstaclesIn(census, shortOnes),
  ];
  const warnings = diskWarnings(census);

  const bins = await binsOf(census, standings, order.disks, (text) => warnings.push(text));
  const shares = allot(census, standings, bins);
  const fillStep = ({ bin, files, size }: Share): DiskStep => diskStep(bin.disk, 'fill', { files, size });
  return {
    met: shortOnes.length === 0 && obstacles.length === 0,
    copies: order.copies,
    ...sumOf([...amounts.values()]),
    short: sumOf(shortOnes.map(([, amount]) => amount)),
    ...folders,
    next: [...commandsFor(shortOnes, order), ...sourcesToFetch(shortOnes, shares), ...merged(shares.map(fillStep))],
    range: [copies[0] ?? 0, copies.at(-1) ?? 0],
    unmet: [...new Set(shortOnes.flatMap(([{ tally }]) => tally.unmet))],
    fillNow: shares.filter(({ now }) => now).map(fillStep),
    homeless: sumOf(
      [...amountsByStanding(census, standings)].flatMap(([after, amount]) => (after.wantsCopy ? amount : [])),
    ),
    obstacles,
    warnings,
  };
}

type ShortOnes = [Standing, Amount][];

function amountsByStanding({ sizes }: Census, standings: Standing[]): Map<Standing, Amount> {
  const amounts = new Map<Standing, Amount>();
  standings.forEach((standing, file) => {
    let amount = amounts.get(standing);
    if (!amount) amounts.set(standing, (amount = noFiles()));
    addFile(amount, sizes.get(file));
  });
  return amounts;
}

function sumOf(amounts: Amount[]): Amount {
  return amounts.reduce((sum, { files, size }) => ({ files: sum.files + files, size: sum.size + size }), noFiles());
}

/** Joins the steps that do the same to one disk. */
function merged(steps: DiskStep[]): DiskStep[] {
  const byKey = new Map<string, DiskStep>();
  for (const step of steps) {
    const key = `${step.action} ${step.name}`;
    byKey.set(key, { ...step, ...sumOf([step, byKey.get(key) ?? noFiles()]) });
  }
  return [...byKey.values()];
}

/** The commands that would make copies count that exist already. */
function commandsFor(shortOnes: ShortOnes, { disks }: PolicyOrder): DiskStep[] {
  const byName = new Map(disks.map((disk) => [disk.index.name, disk]));
  const steps = shortOnes.flatMap(([{ own, sources }, amount]) => {
    const ownDisk = byName.get(own.name.region.name);
    const actions = sources.flatMap((disk) => (disk.distrust ? diskStep(disk, disk.distrust.action, amount) : []));
    if (!ownDisk || ownDisk.distrust) return actions;
    if (own.doubt === 'rotted' && sources.length > 0) actions.push(diskStep(ownDisk, 'repair', amount));
    if (own.doubt === 'unconfirmed') actions.push(diskStep(ownDisk, 'verify', amount));
    if (own.doubt === 'unseen') actions.push(diskStep(ownDisk, 'update', amount));
    return actions;
  });
  return merged(steps);
}

/** The disks that must be connected for the planned copies to be read. */
function sourcesToFetch(shortOnes: ShortOnes, shares: Share[]): DiskStep[] {
  if (shares.every(({ now }) => now)) return [];
  const isAway = ({ root }: PolicyDisk): boolean => root === undefined;
  const needs = shortOnes
    .filter(([{ wantsCopy, sources }]) => wantsCopy && sources.every(isAway))
    .map(([{ sources }, amount]) => ({ ...amount, from: sources }));
  return fewestDisks(needs).map(({ disk, amount }) => diskStep(disk, 'read', amount));
}

function obstaclesIn({ places }: Census, shortOnes: ShortOnes): string[] {
  const obstacles = places
    .filter(({ unseen }) => unseen > 0)
    .map((place) => `the last scan could not see ${counted(place.unseen, 'folder')} of ${titleOf(place)}`);
  const countOf = (test: (standing: Standing) => boolean): number =>
    sumOf(shortOnes.flatMap(([standing, amount]) => (test(standing) ? amount : []))).files;
  for (const index of new Set(places.map((place) => place.index))) {
    const unhashed = countOf(({ own }) => own.doubt === 'unhashed' && own.name.region.name === index.name);
    const remedy = index.scans[0]?.hash ? 'see `alcove status` for why' : 'give it `hash: sha256`';
    if (unhashed > 0) obstacles.push(`${index.name} has no hash for ${counted(unhashed, 'file')}: ${remedy}`);
  }
  const lost = countOf(({ own, sources }) => own.doubt !== 'unhashed' && sources.length === 0);
  if (lost > 0) obstacles.push(`no sound copy is known of ${counted(lost, 'file')}`);
  return obstacles;
}

function diskWarnings({ disks }: Census): string[] {
  const unknown = new Set(disks.regions.filter((region) => region.unknown).map(({ name }) => name));
  const warnings = [...unknown].map(
    (name) => `can't tell which disk holds the files of ${name}, so they are no copies`,
  );
  if (disks.apart.length > 0) {
    warnings.push(
      `${disks.apart.join(', ')} are counted apart, but all lie on the system's disk and would be lost with it`,
    );
  }
  return warnings;
}
