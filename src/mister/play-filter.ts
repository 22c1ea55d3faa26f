/** Who has a game's file open: the MiSTer's own program, some other, or nobody any more. */
export type Opener = 'player' | 'other' | 'nobody';

export interface PlayFilterOptions {
  record(game: string): void;
  /** Tells a slow copy from a disc that is being played. Without it, only the rhythm of the opens decides. */
  openerOf?(game: string): Opener;
  /** Milliseconds on a clock that never jumps. */
  now?(): number;
  /** Runs `action` later, and returns the way to cancel it. */
  after?(ms: number, action: () => void): () => void;
}

/** A person needs longer than this to pick another game; a copy or a scan does not. */
export const QUIET_MS = 700;
/** After this many lone opens in a minute, a scan that pauses between files is likelier than a person. */
const LONE_OPENS = 5;
const MINUTE_MS = 60_000;
/** Under that suspicion, a game counts once nothing else has been opened for this long. */
const SUSPICIOUS_WAIT_MS = 30_000;

/** Tells plays from copies and scans, given only which games are opened and closed: a play is an open that stands alone. */
export class PlayFilter {
  readonly #options: PlayFilterOptions;
  #last = { game: '', at: -Infinity };
  #pending?: { game: string; lone: boolean; cancel: () => void };
  #playing?: string;
  #loneOpens: number[] = [];

  constructor(options: PlayFilterOptions) {
    this.#options = options;
  }

  opened(game: string): void {
    const now = this.#now();
    const isInBurst = now - this.#last.at < QUIET_MS;
    const again = game === this.#last.game;
    this.#last = { game, at: now };
    // Ignore the opens of a cue sheet's tracks, and one open that is reported twice.
    if (game === this.#pending?.game || (again && (isInBurst || game === this.#playing))) return;
    this.#pending?.cancel();
    this.#loneOpens = this.#loneOpens.filter((at) => now - at < MINUTE_MS);
    if (!isInBurst) this.#loneOpens.push(now);
    const wait = !isInBurst && this.#loneOpens.length > LONE_OPENS ? SUSPICIOUS_WAIT_MS : QUIET_MS;
    const cancel = (this.#options.after ?? after)(wait, () => this.#settle());
    this.#pending = { game, lone: !isInBurst, cancel };
  }

  /** A copy opens its next file as it closes the last, however long that one took. */
  closed(game: string): void {
    if (game !== this.#playing) this.#last = { game, at: this.#now() };
  }

  /** The game's file was just made, so whoever opens it now is writing it. */
  created(game: string): void {
    this.#pending?.cancel();
    this.#pending = undefined;
    this.#last = { game, at: this.#now() };
  }

  /** The next open of the game that is being played counts again. A zip of many ROMs is opened for each of them. */
  forgetPlaying(): void {
    this.#playing = undefined;
  }

  /** Decides at once about an open that is still waiting. */
  stop(): void {
    this.#pending?.cancel();
    this.#settle();
  }

  #settle(): void {
    if (!this.#pending) return;
    const { game, lone } = this.#pending;
    this.#pending = undefined;
    const opener = this.#options.openerOf?.(game) ?? 'nobody';
    const isPlay = opener === 'player' || (opener === 'nobody' && lone);
    this.#playing = isPlay ? game : undefined;
    if (isPlay) this.#options.record(game);
  }

  #now(): number {
    return this.#options.now?.() ?? performance.now();
  }
}

function after(ms: number, action: () => void): () => void {
  const timer = setTimeout(action, ms);
  return () => clearTimeout(timer);
}
