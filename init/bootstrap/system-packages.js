// Installs Debian or Ubuntu packages. It runs before `npm ci`, so it uses nothing but Node.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';

const SEARCHED = [...(process.env.PATH ?? '').split(':'), '/usr/sbin', '/sbin'];

export const hasProgram = (name) => SEARCHED.some((folder) => fs.existsSync(`${folder}/${name}`));

/** A need is met, or one of its packages meets it: the first that the system offers. */
export const program = (name, ...packages) => ({
  isMet: () => hasProgram(name),
  packages: packages.length > 0 ? packages : [name],
});

export function library(name, ...packages) {
  const env = { ...process.env, PATH: SEARCHED.join(':') };
  return { isMet: () => spawnSync('ldconfig', ['-p'], { env, encoding: 'utf8' }).stdout?.includes(name), packages };
}

function isOffered(name) {
  const { stdout } = spawnSync('apt-cache', ['policy', name], {
    encoding: 'utf8',
    env: { ...process.env, LC_ALL: 'C' },
  });
  return /Candidate: (?!\(none\))/.test(stdout ?? '');
}

function aptGet(...args) {
  const command = ['env', 'DEBIAN_FRONTEND=noninteractive', 'apt-get', '-qq', '-o', 'DPkg::Lock::Timeout=120', ...args];
  const [name, ...rest] = process.getuid() === 0 ? command : ['sudo', ...command];
  spawnSync(name, rest, { stdio: ['inherit', 'ignore', 'inherit'] });
}

/** Installs what is missing, saying so first. What can't be had is a warning: much works without it. */
export function installSystemPackages(needs) {
  const missing = () => needs.filter((need) => !need.isMet());
  const names = (list) => [...new Set(list.map((need) => need.packages.join(' or ')))].join(', ');
  if (missing().length === 0) return;
  if (hasProgram('apt-get') && (process.getuid() === 0 || hasProgram('sudo'))) {
    console.log(`Installing with apt-get${process.getuid() === 0 ? '' : ' (through sudo)'}: ${names(missing())}`);
    aptGet('update');
    const offered = missing().flatMap((need) => need.packages.find(isOffered) ?? []);
    if (offered.length > 0) aptGet('install', '-y', '--no-install-recommends', ...new Set(offered));
  }
  if (missing().length > 0)
    console.warn(`Going on without these system packages, which you may need to install: ${names(missing())}`);
}
