import { basename } from 'node:path';
import { copierWatch, isCopier } from '../../../mister/copiers.ts';
import { programsHolding } from '../../../mister/holders.ts';
import { PlayFilter } from '../../../mister/play-filter.ts';

/** Hears which games are opened through a view, and records those that are played. */
export class Plays {
  readonly #filter: PlayFilter;
  readonly #isCopying: () => boolean;
  #last = { file: '', copied: false };

  constructor(mountPath: string, record: (game: string) => void) {
    const isCopied = (): boolean => this.#last.copied || programsHolding(this.#last.file, mountPath).some(isCopier);
    this.#isCopying = copierWatch(mountPath);
    this.#filter = new PlayFilter({ record, holderOf: () => (isCopied() ? 'other' : 'nobody') });
  }

  opened(game: string, path: string): void {
    this.#last = { file: basename(path), copied: this.#isCopying() };
    this.#filter.opened(game);
  }

  closed(game: string): void {
    this.#filter.closed(game);
  }

  stop(): void {
    this.#filter.stop();
  }
}
