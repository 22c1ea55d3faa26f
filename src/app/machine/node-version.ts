import fs from 'node:fs';
import { join } from 'node:path';
import type { Problem } from '../../base/error.ts';
import { packageRoot } from '../../base/installation.ts';

/** Why Alcove can't run on this version of Node, if it can't. The supported range is `engines.node` of package.json. */
export function nodeVersionProblem(version: string): Problem | undefined {
  const text = fs.readFileSync(join(packageRoot, 'package.json'), 'utf8');
  const range = (JSON.parse(text) as { engines: { node: string } }).engines.node;
  if (range.split('||').some((alternative) => satisfies(version, alternative.trim()))) return undefined;
  return {
    code: 'missing',
    message: `Node ${version} is not supported`,
    remedy: `Install a version in the range ${range}.`,
  };
}

/** Knows the two forms that the range uses: `^MAJOR.MINOR` and `>=MAJOR.MINOR`. */
function satisfies(version: string, alternative: string): boolean {
  const [major = 0, minor = 0] = numbersIn(version);
  const [leastMajor = 0, leastMinor = 0] = numbersIn(alternative);
  if (major === leastMajor) return minor >= leastMinor;
  return major > leastMajor && alternative.startsWith('>=');
}

function numbersIn(text: string): number[] {
  return text.match(/\d+/g)?.map(Number) ?? [];
}
