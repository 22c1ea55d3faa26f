import { Dices, Gamepad2, SearchX } from 'lucide-preact';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { GameSummary } from '../../../../src/app/games/types.ts';
import { call } from '../../lib/api.ts';
import { counted, formatCount } from '../../lib/format.ts';
import { addressWith, navigate, route } from '../../lib/router.ts';
import { useCanWrite } from '../../lib/session.ts';
import { useAction, useAfter, useCall } from '../../lib/use-call.ts';
import { useTitle } from '../../parts/layout.tsx';
import { LongList } from '../../parts/long-list.tsx';
import { SearchBox } from '../../parts/search-box.tsx';
import { Empty, Failed, Loaded, Warnings } from '../../parts/states.tsx';
import { FacetSheet, Filters } from './filters.tsx';
import { GameRow, GameSheet, PlayingBar } from './game.tsx';
import { addressOfPage, chosenPage, gameQuery } from './query.ts';

const FIRST_LIMIT = 50;
/** The most that the server gives at once. */
const PAGE_SIZE = 500;

export function GamesScreen(): VNode {
  const { q = '', only, choose, game: openId } = route.use().parameters;
  const query = { ...gameQuery(), recent: only === 'recent' };
  const page = chosenPage();
  const offset = (page - 1) * PAGE_SIZE;
  // Each query starts with its first few matches. The rest of the page comes when they have been scrolled through.
  const [grownQuery, setGrownQuery] = useState<string>();
  const queryKey = JSON.stringify(query);
  const limit = page > 1 || grownQuery === queryKey ? PAGE_SIZE : FIRST_LIMIT;
  const search = useCall('searchGames', { ...query, offset, limit }, { keepLast: true, oneAtATime: true });
  const playing = useCall('playing', {}, { everyMs: 4000 }).result;
  const [picked, setPicked] = useState<GameSummary>();
  const random = useAction();
  const canLaunch = useCanWrite() && playing?.isMister === true;
  const { result, isPending } = search;
  useTitle('Games');

  async function pickAny(): Promise<void> {
    const { game } = (await call('launch', { ...gameQuery(), random: true, dryRun: true })).result;
    setPicked(game);
    navigate(addressWith({ game: game?.id }), 'overlay');
  }
  const canGrow = !isPending && limit < PAGE_SIZE && (result?.total ?? 0) > limit;
  const listed = [...(result?.games ?? []), picked].find((game) => game?.id === openId);
  return (
    <>
      <h1 class="unseen">Games</h1>
      <div class="search-top">
        <SearchBox label="Search games" hint="Search games" isBusy={useAfter(isPending, 200)} />
        <Filters facets={result?.facets ?? []} />
      </div>
      <Warnings lines={result?.warnings} />
      {random.error && <Failed error={random.error} />}
      <Loaded call={search} whenSlow="Reading the games folders. On a full card, the first time takes a while.">
        {({ total, games }) =>
          total === 0 ? (
            <NoGames />
          ) : (
            <>
              <div class="toolbar">
                <p class="faint grow" role="status">
                  {counted(total, 'game')}
                  {offset > 0 && `, from number ${formatCount(offset + 1)}`}
                </p>
                {canLaunch && !query.recent && (
                  <button class="button" aria-disabled={random.isBusy} onClick={() => random.run(pickAny)}>
                    <Dices /> Surprise me
                  </button>
                )}
              </div>
              <LongList
                label="Games"
                items={games}
                rowHeight={64}
                onEnd={canGrow ? () => setGrownQuery(queryKey) : undefined}
              >
                {(game) => <GameRow game={game} words={q.split(/\s+/)} />}
              </LongList>
              <div class="actions pages">
                {page > 1 && (
                  <a class="button" href={addressOfPage(Math.min(page - 1, Math.ceil(total / PAGE_SIZE)))}>
                    Previous
                  </a>
                )}
                {games.length === PAGE_SIZE && offset + PAGE_SIZE < total && (
                  <a class="button" href={addressOfPage(page + 1)}>
                    Next
                  </a>
                )}
              </div>
            </>
          )
        }
      </Loaded>
      {playing?.isMister && <PlayingBar playing={playing} />}
      {choose && result && <FacetSheet name={choose} search={result} />}
      {openId && result && <GameSheet key={openId} id={openId} listed={listed} isMister={playing?.isMister} />}
    </>
  );
}

function NoGames(): VNode {
  const { q, only, facets } = route.use().parameters;
  if (q || facets) {
    return (
      <Empty icon={SearchX} title="No game matches">
        <p>Try fewer words, or turn off a filter.</p>
        <a href="/games">Show all games</a>
      </Empty>
    );
  }
  if (only) {
    const isRecent = only === 'recent';
    return (
      <Empty icon={Gamepad2} title={isRecent ? 'Nothing has been played yet' : 'There is no favourite yet'}>
        <p>{isRecent ? 'The games that you launch are listed here.' : "Tap a game's star to keep it here."}</p>
        <a href="/games">Show all games</a>
      </Empty>
    );
  }
  return (
    <Empty icon={Gamepad2} title="There are no games yet">
      <p>
        Put some in the <code>games</code> folder of the MiSTer, or declare a <code>FacetView</code> of a folder of
        ROMs.
      </p>
    </Empty>
  );
}
