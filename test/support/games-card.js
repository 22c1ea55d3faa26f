// A small card with games of several systems, their cores and their metadata.
import fs from 'node:fs';
import { putGames } from './board.js';

export const ODD_GAME = `Tom & "Jerry" <&amp;> é's.nes`;

export function mra({ setname, year, category, players }) {
  return `<misterromdescription>
  <name>${setname} & co</name><setname>${setname}</setname><rbf>galaga</rbf>
  <year>${year}</year><manufacturer>Namco</manufacturer><category>${category}</category><players>${players}</players>
  <rom index="0" zip="${setname}.zip"><part>00</part></rom>
</misterromdescription>`;
}

/** Returns the card's path. */
export async function fillCard(box) {
  const card = box.mkdir('mister/media/fat');
  const write = (path, text) => box.write(`mister/media/fat/${path}`, text);
  box.mkdir('mister/tmp');
  for (const core of ['NES', 'Gameboy', 'PSX']) write(`_Console/${core}_20240101.rbf`);
  putGames(
    box,
    'fat/games/NES',
    'Tetris (USA).nes',
    'Tetris 2 (USA).nes',
    `Hacks/${ODD_GAME}`,
    'boot.rom',
    'cover.png',
  );
  putGames(box, 'fat/games/PSX', 'Quest/Quest (Disc 1).chd', 'Quest/Quest (Disc 2).chd');
  putGames(box, 'fat/games/AtariST', 'Dungeon.st');
  const gbc = putGames(box, 'fat/games/GBC', 'readme.txt', 'Tetris DX (World).gbc');
  await box.run('python3', ['-m', 'zipfile', '-c', 'Tetris DX.zip', 'readme.txt', 'Tetris DX (World).gbc'], {
    cwd: gbc,
  });
  fs.rmSync(`${gbc}/Tetris DX (World).gbc`);
  write('alcove/metadata/GBC.tsv', 'ROM\tGenre\tYear\tPlayers\nTetris DX.zip\tpuzzle\t1998\t1\n');
  write(
    'games/NES/gamelist.xml',
    `<gameList>
      <game><path>./Tetris (USA).nes</path><genre>Puzzle</genre><releasedate>19891101</releasedate></game>
      <game><path>./Tetris 2 (USA).nes</path><genre>Puzzle</genre><players>1-2</players><favorite>true</favorite></game>
    </gameList>`,
  );
  const galaga = mra({ setname: 'galaga', year: 1981, category: 'Shooter / Gallery', players: '2 (alternating)' });
  write('_Arcade/Galaga.mra', galaga);
  write('_Arcade/_Copies/Galaga.mra', galaga);
  write('_Arcade/cores/galaga_20240101.rbf');
  return card;
}
