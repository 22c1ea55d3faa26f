import { basename } from 'node:path';
import { programsHolding } from '../../../mister/holders.ts';
import { PlayFilter } from '../../../mister/play-filter.ts';

/** On a PC any program may be the player, so only those that are known to read whole trees are not. */
const COPIERS =
  /^(cp|rsync|rclone|tar|cpio|zip|7z.*|.?grep|rg|.+sum|restic|borg|kopia|duplicity|scp|sftp-server|clam.*|baloo.*|tracker-.*)$/;

/** Hears which games are opened through a view, and records those that are played. */
export class Plays {
  readonly #filter: PlayFilter;
  #lastFile = '';

  constructor(mountPath: string, record: (game: string) => void) {
    const isCopied = (): boolean => programsHolding(this.#lastFile, mountPath).some((name) => COPIERS.test(name));
    this.#filter = new PlayFilter({ record, holderOf: () => (isCopied() ? 'other' : 'nobody') });
  }

  opened(game: string, path: string): void {
    this.#lastFile = basename(path);
    this.#filter.opened(game);
  }

  closed(game: string): void {
    this.#filter.closed(game);
  }

  stop(): void {
    this.#filter.stop();
  }
}
