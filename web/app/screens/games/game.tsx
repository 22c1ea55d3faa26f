// One game: its row, the sheet from which it is launched, and the bar that shows it while it plays.
import { CircleAlert, Gamepad2, Play, Star } from 'lucide-preact';
import type { VNode } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import type { GameSummary, NowPlaying } from '../../../../src/app/games/types.ts';
import { printable } from '../../../../src/base/quoting.ts';
import { call, refreshAll } from '../../lib/api.ts';
import { addressWith, closeOverlay } from '../../lib/router.ts';
import { useCanWrite } from '../../lib/session.ts';
import { useAction, useCall } from '../../lib/use-call.ts';
import { Facts, Sheet } from '../../parts/layout.tsx';
import { Failed, Loaded } from '../../parts/states.tsx';
import { Marked, Name } from '../../parts/text.tsx';

const FACETS_IN_ROW = ['Year', 'Genre'];

/** A tap only opens the sheet. Launching ends the game that is being played, so it takes a second tap. */
export function GameRow({ game, words }: { game: GameSummary; words: string[] }): VNode {
  const facts = [game.system, ...FACETS_IN_ROW.flatMap((facet) => game.facets[facet]?.[0] ?? [])];
  return (
    <>
      <a class="row game" href={addressWith({ game: game.id })} data-how="overlay">
        <SystemTile system={game.system} />
        <span class="grow">
          <span class="name">
            <Marked words={words}>{game.title}</Marked>
          </span>
          <span class="folder faint">
            <Name>{facts.join(' · ')}</Name>
          </span>
        </span>
      </a>
      <Favorite key={game.id} game={game} />
    </>
  );
}

/** Each system has its initials, on a colour that follows from its name. */
function SystemTile({ system }: { system: string }): VNode {
  const words = system.split(/\s+/).map((word) => [...word]);
  const letters = words.length > 1 ? words.map(([initial]) => initial) : words.flat();
  const hue = [...system].reduce((sum, letter) => (sum * 31 + letter.charCodeAt(0)) % 360, 0);
  return (
    <span class="tile system" style={{ '--hue': hue }} aria-hidden>
      {letters.slice(0, letters.length > 4 ? 3 : 4).join('')}
    </span>
  );
}

/** The star changes at once, and changes back if the server refuses. */
function Favorite({ game, withCause }: { game: GameSummary; withCause?: boolean }): VNode | null {
  const [isOn, setOn] = useState(game.isFavorite);
  const { run, error } = useAction();
  useEffect(() => setOn(game.isFavorite), [game.isFavorite, error]);
  async function toggle(): Promise<void> {
    setOn(!isOn);
    await call('setFavorite', { args: [game.id], on: !isOn });
    refreshAll();
  }
  if (!useCanWrite()) return isOn ? <Star class="star" role="img" aria-label="Favourite" aria-hidden={false} /> : null;
  return (
    <>
      <button
        class="icon-button favorite"
        aria-label={`Favourite: ${printable(game.title)}`}
        aria-pressed={isOn}
        title={error?.message}
        onClick={() => run(toggle)}
      >
        {error ? <CircleAlert /> : <Star class={isOn ? 'star' : undefined} />}
      </button>
      {error && withCause && <Failed error={error} />}
    </>
  );
}

/** `listed` is the game, if the screen has it already. Otherwise it is looked for by its file's name. */
export function GameSheet({ id, listed, isMister }: { id: string; listed?: GameSummary; isMister?: boolean }): VNode {
  const title = id.slice(id.lastIndexOf('/') + 1).replace(/\.\w+$/, '');
  const search = useCall('searchGames', listed ? undefined : { args: [title], limit: 500 });
  const last = useRef(listed);
  const game = listed ?? search.result?.games.find((each) => each.id === id) ?? last.current;
  last.current = game;
  const gone = { message: 'this game is no longer in the list', remedy: 'Search for it by its name.' };
  return (
    <Sheet title={game?.title ?? title} small close={() => closeOverlay('game')}>
      {game ? (
        <GameBody game={game} isMister={isMister} />
      ) : (
        <Loaded call={search}>{() => <Failed error={gone} />}</Loaded>
      )}
    </Sheet>
  );
}

function GameBody({ game, isMister }: { game: GameSummary; isMister?: boolean }): VNode {
  const { run, isBusy, error } = useAction();
  const obstacle = obstacleTo(game, useCanWrite(), isMister);
  const facets = Object.entries(game.facets).map(([name, values]) => [name, values.join(', ')] as const);
  async function launch(): Promise<void> {
    await call('launch', { id: game.id });
    refreshAll();
    closeOverlay('game');
  }
  return (
    <>
      <Facts facts={{ System: game.system, ...Object.fromEntries(facets) }} />
      {error && <Failed error={error} />}
      <div class="launch stays">
        {obstacle ? (
          <p class="faint grow">{obstacle}</p>
        ) : (
          <button class="button primary large grow" aria-disabled={isBusy} onClick={() => run(launch)}>
            <Play /> {isBusy ? 'Launching…' : 'Launch'}
          </button>
        )}
        <Favorite game={game} withCause />
      </div>
    </>
  );
}

function obstacleTo(game: GameSummary, canWrite: boolean, isMister: boolean | undefined): string | undefined {
  if (!canWrite) return 'This server is read-only, so it launches nothing.';
  if (isMister === false) return 'Only a MiSTer can launch it. Open the page of your MiSTer to play.';
  return game.canLaunch ? undefined : 'It has no launcher. Load it from the menu of its core.';
}

export function PlayingBar({ playing: { core, game } }: { playing: NowPlaying }): VNode {
  const isInMenu = core === '' || core === 'MENU';
  return (
    <section class="playing" aria-label="Now playing">
      {game ? (
        <SystemTile system={game.system} />
      ) : (
        <span class="tile other">
          <Gamepad2 />
        </span>
      )}
      <p class="grow" role="status">
        <span class="folder faint">{isInMenu ? 'The MiSTer is in its menu' : 'Now playing'}</span>
        <span class="name">
          <Name>{game?.title ?? (isInMenu ? 'Pick a game' : core)}</Name>
        </span>
      </p>
      {game && <Favorite key={game.id} game={game} />}
    </section>
  );
}
