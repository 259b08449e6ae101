// A knockout's bracket.

import { h } from '../dom.js';
import { entrant, gameLink, once, page } from '../parts.js';
import { number } from '../words.js';

/**
 * @typedef {import('../types.js').Bracket} Bracket
 * @typedef {import('../types.js').Tournament} Tournament
 */

/** Rounds before the last this many are too long to draw. */
const ROUNDS = 6;

/** @param {Tournament} tournament */
export function bracket(tournament) {
  return once(page(tournament, 'bracket'), (/** @type {Bracket} */ data) => {
    const skipped = Math.max(data.rounds.length - ROUNDS, 0);
    const columns = data.rounds
      .slice(skipped)
      .map((_, at) => round(tournament, data, skipped + at));
    return h(
      'section.card',
      {},
      skipped > 0 && h('p.muted', {}, 'The earlier rounds are under Games.'),
      h('div.scroll', { tabindex: 0 }, h('div.bracket', {}, columns)),
    );
  });
}

/**
 * @param {Tournament} tournament
 * @param {Bracket} data
 * @param {number} index
 */
function round(tournament, { rounds, third_place: hasThird }, index) {
  const left = rounds.length - index;
  const at = (/** @type {number} */ place, of = index) =>
    rounds[of]?.find((match) => match.place === place);
  const box = (/** @type {number} */ place) => {
    if (index > 0 || !rounds[0].length) return match(tournament, at(place), 'To come');
    const through = at(place >> 1, 1)?.entrants[place & 1].name;
    return match(
      tournament,
      at(place),
      through ? h('div.clipped', {}, 'Bye: ', h('bdi', {}, through)) : 'Bye',
    );
  };
  const third = left === 1 && hasThird && h('div.third', {}, h('h2', {}, 'Third place'), box(1));
  const places = Array.from({ length: 2 ** (left - 1) }, (_, place) =>
    h('li', {}, box(place), third),
  );
  const title = ['Final', 'Semi-finals', 'Quarter-finals'][left - 1] ?? `Round of ${2 ** left}`;
  return h('section.round', {}, h('h2', {}, title), h('ol', {}, places));
}

/**
 * @param {Tournament} tournament
 * @param {import('../types.js').Match | undefined} match
 * @param {import('../dom.js').Child} absent
 */
function match(tournament, match, absent) {
  if (!match) return h('div.match.empty', {}, absent);
  const { entrants, sums, winner, replayed, section, table } = match;
  // Each line leads to the game in which its entrant has the first seat.
  const game = (/** @type {number} */ at) => {
    const title = `Game ${at + 1}${replayed ? ' of the replay' : ''}`;
    return h(
      'a.watch',
      { href: gameLink(tournament, { section, table: table + at }), title, 'aria-label': title },
      '▸',
    );
  };
  const line = (
    /** @type {import('../types.js').Named} */ { id, name },
    /** @type {number} */ at,
  ) =>
    h(
      'div.who',
      { class: winner !== null && (winner === id ? 'won' : 'lost') },
      entrant(tournament, id, name),
      h('span.number', {}, sums ? number(sums[at]) : '…'),
      sums && game(at),
    );
  const isLevel = winner !== null && sums?.[0] === sums?.[1];
  const notes = [replayed && 'replayed', isLevel && 'won by seed'].filter(Boolean).join(', ');
  return h('div.match', {}, entrants.map(line), notes && h('small.muted', {}, notes));
}
