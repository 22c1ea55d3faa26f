// The status file tells someone who has no shell what is wrong. It may be on an SD card, which writes wear out, so it
// contains nothing that changes in normal use.
import fs from 'node:fs';
import { dirname } from 'node:path';
import { sweepTemporaries, writeAtomic } from '../../base/atomic-write.ts';
import { sentenceOf, unlessMissing } from '../../base/error.ts';
import type { Paths } from '../../base/paths.ts';
import { printable } from '../../base/quoting.ts';
import { labelOf } from '../../base/resource-ref.ts';
import { isManifestName } from '../../manifests/find-files.ts';
import { doubtIn } from '../../mister/core-names.ts';
import type { Failure } from '../../reconciler/report.ts';
import type { Health } from '../../reconciler/watch/health.ts';
import { readImports } from '../../store/facets/imports.ts';
import { noMatchWarning, readMatches } from '../../store/facets/matches.ts';

export function failureText({ kind, name, ...problem }: Failure): string {
  return (kind && name ? `${labelOf({ kind, name })}: ` : '') + sentenceOf(problem);
}

export function updateStatusFile(paths: Paths, file: string, { errors, refusal, waiting }: Health): void {
  const unknownCores = waiting
    .filter(({ kind }) => kind === 'MisterCore')
    .flatMap((wait) => {
      const doubt = doubtIn(wait.reason);
      return doubt ? printable(`${labelOf(wait)}: ${doubt}`) : [];
    });
  const mistakes = [
    ...errors.map(withExcerpt),
    ...misnamedIn(dirname(file)),
    ...unknownCores,
    ...metadataFaults(paths),
  ];
  // Waits are listed, since a mistyped path shows only as one. A core's are not, since they change whenever a core is loaded.
  const waits = waiting
    .filter(({ kind }) => kind !== 'MisterCore')
    .map((wait) => printable(`${labelOf(wait)} is waiting: ${wait.reason}`));
  const otherwise = waits.length > 0 ? 'Alcove is waiting for something:' : 'Alcove: all is well.';
  const heading = mistakes.length > 0 ? 'Alcove found something wrong:' : otherwise;
  const paragraphs = [heading, ...mistakes, refusal, ...waits].filter(Boolean);
  // Lines end in CRLF, since the file may be read in Notepad.
  const text = `${paragraphs.join('\n\n')}\n`.replaceAll('\n', '\r\n');
  if (unlessMissing(() => fs.readFileSync(file, 'utf8')) === text) return;
  sweepTemporaries(dirname(file));
  writeAtomic(file, text, 0o644);
}

/** Imports that match no game, and metadata files that can't be used. Both are stored, so a change of core changes neither. */
function metadataFaults(paths: Paths): string[] {
  const faults = readImports(paths).flatMap(({ head }) => {
    if (head.metadata) return head.warnings.slice(0, head.metadata.faults);
    const warning = noMatchWarning(readMatches(paths, head));
    return warning ? `FacetImport/${head.name}: ${warning}` : [];
  });
  return [...new Set(faults)].map(printable);
}

function withExcerpt(error: Failure): string {
  const { excerpt, column = 1 } = error.position ?? {};
  const pointer =
    excerpt === undefined ? [] : [`    ${excerpt.replaceAll('\t', ' ')}`, `    ${' '.repeat(column - 1)}^`];
  return [failureText(error), ...pointer].map(printable).join('\n');
}

/** Notepad adds .txt to the name of a new file, and Windows hides that it did. */
function misnamedIn(folder: string): string[] {
  return (unlessMissing(() => fs.readdirSync(folder)) ?? [])
    .filter((name) => /\.txt$/i.test(name) && isManifestName(name.slice(0, -4)))
    .sort()
    .map((name) =>
      printable(`${name} is not read, as its name ends in .txt. In Notepad, save it as type "All files".`),
    );
}
