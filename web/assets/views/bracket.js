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
  return once(
    page(tournament, 'bracket'),
    (/** @type {Bracket} */ { rounds, third_place: hasThird }) => {
      const columns = rounds.map((matches, round) => {
        const size = 2 ** (rounds.length - round);
        const at = (/** @type {number} */ place) => matches.find((match) => match.place === place);
        const absent = round === 0 && matches.length ? 'Bye' : 'To come';
        return (
          rounds.length - round <= ROUNDS &&
          h(
            'section.round',
            {},
            h(
              'h2',
              {},
              ['Final', 'Semi-finals', 'Quarter-finals'][rounds.length - round - 1] ??
                `Round of ${size}`,
            ),
            h(
              'ol',
              {},
              Array.from({ length: size / 2 }, (_, place) =>
                h(
                  'li',
                  {},
                  match(tournament, at(place), absent),
                  size === 2 &&
                    hasThird &&
                    h(
                      'div.third',
                      {},
                      h('h2', {}, 'Third place'),
                      match(tournament, at(1), absent),
                    ),
                ),
              ),
            ),
          )
        );
      });
      return h(
        'section.card',
        {},
        rounds.length > ROUNDS && h('p.muted', {}, 'The earlier rounds are under Games.'),
        h('div.scroll', { tabindex: 0 }, h('div.bracket', {}, columns)),
      );
    },
  );
}

/**
 * @param {Tournament} tournament
 * @param {import('../types.js').Match | undefined} match
 * @param {string} absent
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
