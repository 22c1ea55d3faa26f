import { basename } from 'node:path';
import { copierWatch, isCopier } from '../../../mister/copiers.ts';
import { programsWithOpen } from '../../../mister/processes.ts';
import { PlayFilter } from '../../../mister/play-filter.ts';

/** Is told which games are opened through a view, and records those that are played. */
export class Plays {
  readonly #filter: PlayFilter;
  readonly #isCopying: () => boolean;
  #last = { file: '', copied: false };

  constructor(mountPath: string, record: (game: string) => void) {
    const isCopied = (): boolean => this.#last.copied || programsWithOpen(this.#last.file, mountPath).some(isCopier);
    this.#isCopying = copierWatch(mountPath);
    this.#filter = new PlayFilter({ record, openerOf: () => (isCopied() ? 'other' : 'nobody') });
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
