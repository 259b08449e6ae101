// One entrant's tournament.

import { chart } from '../chart.js';
import { h } from '../dom.js';
import {
  Portion,
  card,
  change,
  gameLink,
  marker,
  once,
  page,
  table,
  tag,
  tiles,
} from '../parts.js';
import { count, number, place, signed, time } from '../words.js';

/**
 * @typedef {import('../types.js').Entrant} Entrant
 * @typedef {import('../types.js').Played} Played
 * @typedef {import('../types.js').Tournament} Tournament
 */

/**
 * @param {number} id
 * @returns {import('../main.js').View}
 */
export function entrant(id) {
  const [someFaults, someGames] = [new Portion(5), new Portion(30)];
  return (tournament) =>
    once(page(tournament, `entrants/${id}`), (/** @type {Entrant} */ data) => {
      const { standing: line } = data;
      const games = [...data.games].reverse();
      const faults = games.filter(({ fault }) => fault);
      return h(
        'div.stack.entrant',
        {},
        h(
          'h2.title',
          {},
          h('bdi', {}, data.name),
          line?.qualifies && tag('qualifies', 'good'),
          (!line || line.filler) && tag('filler'),
          line?.withdrawn && tag('withdrawn', 'warn'),
        ),
        line && summary(data, line),
        faults.length > 0 &&
          card(
            'Disqualifications',
            someFaults.of(faults, (some) =>
              h(
                'ul.faults',
                {},
                some.map((game) => fault(tournament, game)),
              ),
            ),
          ),
        !games.length
          ? card('No games yet', h('p.muted', {}, 'Its results will appear here.'))
          : [
              h(
                'div.cards.halves',
                {},
                line && history(data),
                card('Results by role', roles(data)),
                card(
                  'Reply times',
                  once(page(tournament, `times/${id}`), (found) => times(tournament, found)),
                ),
              ),
              card(
                'Games',
                someGames.of(games, (some) => played(tournament, data, some)),
              ),
            ],
      );
    });
}

/**
 * @param {Entrant} data
 * @param {import('../types.js').Line} line
 */
function summary({ entrants, matches, games }, line) {
  const isSplit = !matches && line.winning_points !== 0;
  return tiles([
    [
      'Rank',
      games.length
        ? [number(line.rank), h('small.muted', {}, ` of ${number(entrants)} `), change(line.change)]
        : '–',
    ],
    [matches ? 'Points' : 'Total', number(line.total)],
    isSplit && ['Winning', number(line.winning_points)],
    (isSplit || matches) && [matches ? 'Scores' : 'Occupation', number(line.occupation_points)],
    matches && ['Difference', signed(line.difference)],
    ['Games', number(line.games)],
    ['Disqualifications', number(line.disqualifications)],
  ]);
}

/** @param {Entrant} data */
function history({ history: { sections: xs, ranks, totals }, matches }) {
  const one = (
    /** @type {string} */ title,
    /** @type {number[]} */ values,
    /** @type {boolean} */ ranked,
  ) =>
    card(
      title,
      chart({ title, xs, unit: 'sections played', series: [{ side: 0, values }], ranked }),
    );
  return (
    xs.length > 1 && [one('Rank', ranks, true), one(matches ? 'Points' : 'Total', totals, false)]
  );
}

/**
 * @param {Tournament} tournament
 * @param {Played} game
 */
function fault(tournament, game) {
  return (
    game.fault &&
    h(
      'li',
      {},
      h(
        'p',
        {},
        tag(game.fault.verdict, 'bad'),
        ' ',
        h(
          'a',
          { href: gameLink(tournament, game, `?out=${game.fault.seat}`) },
          `${place(game)}: see the turn`,
        ),
      ),
      h('p.evidence', {}, game.fault.reason),
    )
  );
}

/** @param {Entrant} data */
function roles({ roles }) {
  return table(
    [
      {
        head: 'Role',
        kind: 'fill',
        cell: ({ side, role }) => h('div.who', {}, marker(side), role),
      },
      { head: 'Games', kind: 'number roomy', cell: ({ games }) => number(games) },
      {
        head: h('abbr', { title: 'Won, drawn and lost' }, 'W–D–L'),
        kind: 'number',
        cell: ({ wins, draws, losses }) => `${wins}–${draws}–${losses}`,
      },
      {
        head: 'Mean',
        kind: 'number',
        cell: ({ games, points }) => (games ? number(Math.round(points / games)) : '–'),
      },
      {
        head: h('abbr', { title: 'Disqualifications' }, 'DQ'),
        kind: 'number',
        cell: ({ disqualifications }) => number(disqualifications),
      },
    ],
    roles,
  );
}

/**
 * @param {Tournament} tournament
 * @param {import('../types.js').Times} times
 */
function times(tournament, { games, replies, mean_us: mean, bins, closest }) {
  if (!closest) return h('p.muted', {}, 'It has not replied in any turn.');
  const [most, width] = [Math.max(...bins), 100 / bins.length];
  // By the root, so that a few slow replies show beside thousands of quick ones.
  const bar = (/** @type {number} */ some, /** @type {number} */ bin) =>
    h(
      'div',
      {
        title: `${count(some, 'reply', 'replies')} at ${bin * width} to ${(bin + 1) * width}% of the limit`,
      },
      some > 0 && h('div', { style: { height: `${100 * Math.sqrt(some / most)}%` } }),
    );
  return [
    most > 0 &&
      h(
        'figure.histogram',
        {},
        h(
          'div.bins',
          { role: 'img', 'aria-label': 'Replies by share of the limit' },
          bins.map(bar),
        ),
        h(
          'figcaption',
          {},
          h('span', {}, '0'),
          h('span', {}, '50% of the limit'),
          h('b', {}, 'limit'),
        ),
      ),
    h(
      'p',
      {},
      `${count(replies, 'reply', 'replies')} in its last ${count(games, 'game')} took ${time(mean)} on average. `,
      h(
        'a',
        { href: gameLink(tournament, closest, `?frame=${closest.frame}`) },
        closest.limit_us ? 'The closest to its limit' : 'The slowest',
      ),
      ` took ${time(closest.us)}${closest.limit_us ? ` of ${time(closest.limit_us)}` : ''}.`,
    ),
  ];
}

/**
 * @param {Tournament} tournament
 * @param {Entrant} data
 * @param {Played[]} games
 */
function played(tournament, { roles }, games) {
  const verdict = (/** @type {Played} */ game) =>
    game.fault &&
    h(
      'a',
      { href: gameLink(tournament, game, `?out=${game.fault.seat}`) },
      tag(game.fault.verdict, 'bad'),
    );
  return table(
    [
      {
        head: 'Section / table',
        kind: 'tight',
        cell: (game) =>
          h(
            'a',
            { href: gameLink(tournament, game), title: place(game) },
            `${game.section} / ${game.table}`,
          ),
      },
      {
        head: 'As',
        kind: 'tight roomy',
        cell: ({ player }) => h('div.who', {}, marker(roles[player].side), roles[player].role),
      },
      {
        head: 'Against',
        kind: 'fill',
        cell: ({ opponents }) =>
          h(
            'div.clipped',
            {},
            opponents.map((name, at) => [at > 0 && ', ', h('bdi', {}, name)]),
          ),
      },
      {
        head: 'Result',
        cell: (game) =>
          h(
            'div.result',
            {},
            tag(game.outcome, game.outcome === 'win' ? 'good' : ''),
            verdict(game),
          ),
      },
      { head: 'Score', kind: 'number', cell: ({ score }) => number(score) },
    ],
    games,
  );
}
