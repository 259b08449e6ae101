// Adds up a game's frames, each of which holds only what has changed.

/**
 * @typedef {import('../types.js').Game} Game
 * @typedef {import('../types.js').Pose} Pose
 * @typedef {{cells: number[], poses: Pose[], scores?: number[], text: string}} Position
 */

/**
 * @param {Game} game
 * @param {number} frame
 */
export function positionAt({ frames }, frame) {
  /** @type {Position} */
  const position = { cells: [], poses: [], text: '' };
  for (const { cells = [], figures = [], scores, text } of frames.slice(0, frame + 1)) {
    for (let at = 0; at < cells.length; at += 2) position.cells[cells[at]] = cells[at + 1];
    for (const pose of figures) position.poses[pose[0]] = pose;
    position.scores = scores ?? position.scores;
    position.text = text ?? position.text;
  }
  return position;
}

/** @param {Game} game */
export function sidesOf({ players }) {
  return [...new Set(players.map(({ side }) => side))];
}

/**
 * @param {Game} game
 * @param {number[]} scores By player.
 * @param {number} side
 */
export function sideScore({ players }, scores, side) {
  return scores.reduce(
    (sum, score, player) => sum + (players[player].side === side ? score : 0),
    0,
  );
}

/**
 * Each side's score in each frame, unless the game has scores only at its end.
 * @param {Game} game
 */
export function courses(game) {
  let scores = game.frames[0].scores ?? [];
  const all = game.frames.map((frame) => (scores = frame.scores ?? scores));
  return all[0].length
    ? sidesOf(game).map((side) => ({
        side,
        values: all.map((scores) => sideScore(game, scores, side)),
      }))
    : [];
}

/**
 * @param {number} seenBy A bit for each side.
 * @param {number | null} side Null sees all.
 */
export function sees(seenBy, side) {
  return side === null || ((seenBy >> side) & 1) === 1;
}

/**
 * Whether anything is ever hidden from anyone.
 * @param {Game} game
 */
export function hasFog(game) {
  const tiles =
    game.board?.tiles.flatMap(({ seen_by: seenBy, item }) => [seenBy, item?.seen_by ?? seenBy]) ??
    [];
  const figures = game.frames.flatMap(({ figures = [] }) => figures.map((pose) => pose[7]));
  return [...new Set([...tiles, ...figures])].some((seenBy) =>
    sidesOf(game).some((side) => !sees(seenBy, side)),
  );
}

/**
 * The frame that an address asks for. A turn of several orders is shown after its last.
 * @param {Game} game
 * @param {URLSearchParams} query
 */
export function frameOf({ frames, seats }, query) {
  const [frame, turn, out] = ['frame', 'turn', 'out'].map((key) =>
    parseInt(query.get(key) ?? '', 10),
  );
  const ofTurn = frames
    .map((one) => typeof one.turn === 'number' && one.turn <= turn)
    .lastIndexOf(true);
  return Math.min(Math.max(frame || seats[out]?.out_at || ofTurn, 0), frames.length - 1);
}

/**
 * The query that asks for a frame.
 * @param {Game} game
 * @param {number} frame
 */
export function queryOf(game, frame) {
  const byTurn = new URLSearchParams({ turn: String(game.frames[frame].turn) });
  return frame > 0 && frameOf(game, byTurn) === frame
    ? byTurn
    : new URLSearchParams({ frame: String(frame) });
}
