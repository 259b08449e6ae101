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
  return once(page(tournament, 'bracket'), (/** @type {Bracket} */ { rounds, third_place: hasThird }) => {
    const columns = rounds.map((matches, round) => {
      const size = 2 ** (rounds.length - round);
      const at = (/** @type {number} */ place) => matches.find((match) => match.place === place);
      const absent = round === 0 && matches.length ? 'Bye' : 'To come';
      return rounds.length - round <= ROUNDS && h('section.round', {},
        h('h2', {}, ['Final', 'Semi-finals', 'Quarter-finals'][rounds.length - round - 1] ?? `Round of ${size}`),
        h('ol', {}, Array.from({ length: size / 2 }, (_, place) => h('li', {},
          match(tournament, at(place), absent),
          size === 2 && hasThird && h('div.third', {}, h('h2', {}, 'Third place'), match(tournament, at(1), absent))))));
    });
    return h('section.card', {},
      rounds.length > ROUNDS && h('p.muted', {}, 'The earlier rounds are under Games.'),
      h('div.scroll', { tabindex: 0 }, h('div.bracket', {}, columns)));
  });
}

/**
 * @param {Tournament} tournament
 * @param {import('../types.js').Match | undefined} match
 * @param {string} absent
 */
function match(tournament, match, absent) {
  if (!match) return h('div.match.empty', {}, absent);
  const { entrants, sums, winner, section, table } = match;
  const game = (/** @type {number} */ which) => h('a', { href: gameLink(tournament, { section, table: table + which }) }, `game ${which + 1}`);
  return h('div.match', {},
    entrants.map(({ id, name }, at) => h('div.who', { class: winner !== null && (winner === id ? 'won' : 'lost') },
      entrant(tournament, id, name), h('span.number', {}, sums ? number(sums[at]) : ''))),
    h('small.muted', {}, sums ? [match.replayed && 'replayed: ', game(0), ' · ', game(1)] : 'being played'));
}
