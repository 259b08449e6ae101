// Draws a position. What is where, and who sees it, is all in the frames.

import { h } from '../dom.js';
import { outline } from '../parts.js';
import { capital, number } from '../words.js';
import { sees } from './reel.js';

/**
 * @typedef {import('../types.js').Board} Board
 * @typedef {import('../types.js').Figure} Figure
 * @typedef {import('../types.js').Game} Game
 * @typedef {import('../types.js').Item} Item
 * @typedef {import('../types.js').Pose} Pose
 * @typedef {import('../types.js').Tile} Tile
 */

/** Everything is drawn in a square of this size about the origin. */
const CELL = 20;
const SQUARE = 'M-10-10h20v20h-20z';
const HOUSE = 'M0-7.5 8-1h-2.5v7.5h-11v-7.5h-2.5z';
const STAR = 'M0-7 2-2.5 6.8-2.2 3.2 1 4.2 5.8 0 3.3-4.2 5.8-3.2 1-6.8-2.2-2-2.5z';

/** @type {Record<string, string>} */
const EMBLEMS = {
  spear: 'M-5.2 4.2.6-1.6.2-3 5.4-5.4 3-.2 1.6-.6-4.2 5.2z',
  swords:
    'M-5-5-3-4.6 2.4 1.2 3.6 0 4.4.8 3.4 2.2 5.2 4 4 5.2 2.2 3.4.8 4.4 0 3.6 1.2 2.4-4.6-3zM5-5 4.6-3-1.2 2.4 0 3.6-.8 4.4-2.2 3.4-4 5.2-5.2 4-3.4 2.2-4.4.8-3.6 0-2.4 1.2 3-4.6z',
  axe: 'M-3-5.8h1.7v1.9q2.5 0 4.2-1.7q3.6 3.7 0 7.6q-1.7-2.4-4.2-2.6v6.6h-1.7z',
  samurai:
    'M0-2.2-4.4-6.4-3.2-2.6-1.6-1.4q-2.2.8-2.4 2.8h8q-.2-2-2.4-2.8l1.6-1.2 1.2-3.8zM-4.2 2.1h2l-.3 3-3.7-.8zM4.2 2.1h-2l.3 3 3.7-.8zM-1.5 3h3l-.5 2.6h-2z',
  dog: 'M0-.6q1.8 0 3.4 3q.9 2.6-1.4 2.5l-2-.4-2 .4q-2.3.1-1.4-2.5q1.6-3 3.4-3zM-6-1a1.3 1.7 0 1 0 2.6 0a1.3 1.7 0 1 0-2.6 0zM3.4-1a1.3 1.7 0 1 0 2.6 0a1.3 1.7 0 1 0-2.6 0zM-3.2-3.6a1.4 1.9 0 1 0 2.8 0a1.4 1.9 0 1 0-2.8 0zM.4-3.6a1.4 1.9 0 1 0 2.8 0a1.4 1.9 0 1 0-2.8 0z',
};

/** @param {Item} item */
function drawItem({ kind, points }) {
  if (kind === 'power') return h('path.item.power', { d: STAR });
  if (kind.endsWith('bonus')) return h('circle.item', { r: kind === 'big-bonus' ? 4.5 : 1.8 });
  return h(
    'g.item',
    { class: kind },
    h('circle', { r: 7.5 }),
    h('text', { class: points > 99 && 'long' }, points),
  );
}

/**
 * @param {Board} board
 * @param {Tile} tile
 * @param {number | null} viewer
 */
function drawTile({ figures }, { ground, owner, item, struck, seen_by: seenBy }, viewer) {
  const isSeen = sees(seenBy, viewer);
  const side = owner === null ? null : figures[owner].side;
  // A side's figures take turns at three shades.
  const shade = figures.slice(0, owner ?? 0).filter((other) => other.side === side).length % 3;
  return h(
    'g',
    { class: side !== null && `side-${side}` },
    h('path', { class: ground === 'wall' ? 'wall' : isSeen ? 'floor' : 'fog', d: SQUARE }),
    isSeen && side !== null && h('path.land', { class: `shade-${shade}`, d: SQUARE }),
    ground === 'home' && h('path.home', { d: HOUSE }),
    ground === 'hole' && h('ellipse.hole', { rx: 8, ry: 7 }),
    isSeen && item && sees(item.seen_by, viewer) && drawItem(item),
    isSeen && struck && h('path.struck', { d: 'M-8.5-8.5h17v17h-17zM-4.5 4.5l9-9' }),
  );
}

/**
 * @param {Figure} figure
 * @param {string} state
 * @param {number[] | null} facing
 */
function drawFigure({ kind, side }, state, facing = null, timer = 0) {
  return h(
    'g.figure',
    { class: [`side-${side}`, state] },
    state === 'powered' && h('circle.halo', { r: 12 }),
    facing &&
      h('path.nose', {
        d: 'M12 0 7.5-3.5v7z',
        transform: `rotate(${(Math.atan2(facing[1], facing[0]) * 180) / Math.PI})`,
      }),
    h('path.body', { d: outline(side) }),
    h('path.emblem', { d: EMBLEMS[kind] }),
    state === 'out' && h('path.cross', { d: 'M-7-7 7 7M7-7-7 7' }),
    (state === 'injured' || timer > 0) &&
      h(
        'g.timer',
        { transform: 'translate(5 6)' },
        h('rect', { x: -5, y: -3.5, width: 10, height: 7, rx: 3 }),
        h('text', {}, timer || '+'),
      ),
  );
}

/**
 * Each tile as each side sees it, so that an unchanged cell costs nothing.
 * @type {WeakMap<Board, Map<number | null, import('../dom.js').Tree[]>>}
 */
const palettes = new WeakMap();

/**
 * @param {Game} game
 * @param {Board} board
 * @param {import('./reel.js').Position} position
 * @param {number | null} viewer
 * @param {number | undefined} acting The seat that has just given its order.
 */
export function drawBoard({ seats, players }, board, { cells, poses }, viewer, acting) {
  const { width, height, figures } = board;
  const known = palettes.get(board) ?? new Map();
  const palette = known.get(viewer) ?? board.tiles.map((tile) => drawTile(board, tile, viewer));
  palettes.set(board, known.set(viewer, palette));
  const centre = (/** @type {number} */ at) => (at + 0.5) * CELL;
  const seen = poses.filter((pose) => sees(pose[7], viewer));
  const piece = (/** @type {Pose} */ pose) => {
    const [index, x, y, facing, state, timer, points] = pose;
    const { seat, kind } = figures[index];
    const crowd = seen.filter((other) => other[1] === x && other[2] === y);
    const [angle, room] = [
      Math.PI * (1.25 + (2 * crowd.indexOf(pose)) / crowd.length),
      crowd.length > 1 ? 5.5 : 0,
    ];
    const [left, top] = [centre(x) + room * Math.cos(angle), centre(y) + room * Math.sin(angle)];
    const transform = `translate(${left}px, ${top}px) scale(${room ? 0.68 : 1})`;
    const about = [
      `${players[seats[seat].player].name}: ${kind} at (${x}, ${y})`,
      state !== 'normal' && `, ${state}`,
      points !== null && `, ${number(points)} points`,
    ];
    return (
      seen.includes(pose) &&
      h(
        'g.piece',
        { class: seat === acting && 'acting', style: { transform } },
        h('title', {}, about),
        drawFigure(figures[index], state, facing, timer),
      )
    );
  };
  return h(
    'svg.board',
    {
      viewBox: `-2 -2 ${width * CELL + 4} ${height * CELL + 4}`,
      role: 'img',
      'aria-label': 'The board',
    },
    cells.map((tile, at) =>
      h(
        'g',
        { transform: `translate(${centre(at % width)} ${centre(Math.floor(at / width))})` },
        palette[tile],
      ),
    ),
    poses.map(piece),
  );
}

/**
 * A key to all that occurs in this game.
 * @param {Game} game
 * @param {Board} board
 */
export function drawKey({ frames }, board) {
  /** @type {Map<string, import('../dom.js').Tree>} */
  const marks = new Map();
  const plain = { ground: 'floor', owner: null, item: null, struck: false, seen_by: 0 };
  const add = (/** @type {string} */ name, /** @type {Partial<Tile>} */ tile) =>
    marks.has(name) || marks.set(name, drawTile(board, { ...plain, ...tile }, null));
  for (const { kind } of board.figures)
    marks.set(kind, drawFigure({ kind, side: 0, seat: 0 }, 'normal'));
  const states = new Set(frames.flatMap(({ figures = [] }) => figures.map((pose) => pose[4])));
  for (const state of states)
    if (state !== 'normal') marks.set(state, drawFigure(board.figures[0], state));
  for (const { ground, owner, item, struck } of board.tiles) {
    if (ground !== 'floor') add(ground, { ground, owner });
    else if (owner !== null) add('territory', { owner });
    if (item) add(item.kind, { item });
    if (struck) add('reach of the last order', { struck });
  }
  return h(
    'ul.key',
    {},
    [...marks].map(([name, mark]) =>
      h(
        'li',
        {},
        h('svg.board', { viewBox: '-12 -12 24 24' }, mark),
        capital(name.replace('-', ' ')),
      ),
    ),
  );
}
