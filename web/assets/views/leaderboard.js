// The standings, and how the leaders got there.

import { chart } from '../chart.js';
import { h, refresh, valueOf } from '../dom.js';
import { Portion, card, change, entrant, notice, once, page, table, tag } from '../parts.js';
import { count, folded, number, signed } from '../words.js';

/**
 * @typedef {import('../types.js').Line} Line
 * @typedef {import('../types.js').Standings} Standings
 * @typedef {import('../types.js').Tournament} Tournament
 */

/** @returns {import('../main.js').View} */
export function leaderboard() {
  const portion = new Portion(100);
  let search = '';
  const oninput = (/** @type {Event} */ event) => {
    search = valueOf(event);
    refresh();
  };
  return (tournament) =>
    once(page(tournament, 'standings'), (/** @type {Standings} */ data) => {
      const wanted = folded(search.trim());
      const lines = wanted
        ? data.standings.filter(({ name }) => folded(name).includes(wanted))
        : data.standings;
      const label = `Search ${count(data.standings.length, 'entrant')}`;
      return h(
        'div.columns',
        {},
        h(
          'section.card.leaderboard',
          {},
          h('input', {
            type: 'search',
            placeholder: label,
            'aria-label': label,
            value: search,
            oninput,
          }),
          lines.length
            ? portion.of(lines, (some) => standings(tournament, data, some, !wanted))
            : notice('Nobody has that name', 'Try a part of it.'),
        ),
        h(
          'div.stack',
          {},
          card('Rank over sections', leaders(tournament, data)),
          amendments(data),
          digest(data),
        ),
      );
    });
}

/**
 * @param {Tournament} tournament
 * @param {Standings} data
 * @param {Line[]} lines
 * @param {boolean} isWhole Whether they are the first lines of all.
 */
function standings(tournament, { standings: all, matches, finished }, lines, isWhole) {
  const ratings =
    finished &&
    /** @type {import('../types.js').Ratings | undefined} */ (page(tournament, 'ratings').data)
      ?.ratings;
  const lastIn = isWhole ? all.map((line) => line.qualifies).lastIndexOf(true) : -1;
  const next = all.slice(lastIn + 1).find((line) => !line.filler && !line.withdrawn);
  const isByLot = next?.rank === all[lastIn]?.rank;
  const isSplit = !matches && all.some((line) => line.winning_points);
  const column = (/** @type {string} */ head, /** @type {(line: Line) => string} */ cell) => ({
    head,
    kind: 'number roomy',
    cell,
  });
  const details = [
    isSplit && column('Winning', (line) => number(line.winning_points)),
    (isSplit || matches) &&
      column(matches ? 'Scores' : 'Occupation', (line) => number(line.occupation_points)),
    matches && column('Difference', (line) => signed(line.difference)),
    column('Games', (line) => number(line.games)),
  ];
  const name = (/** @type {Line} */ line) => [
    h(
      'div.who',
      {},
      entrant(tournament, line.id, line.name),
      line.filler && tag('filler'),
      line.withdrawn && tag('withdrawn', 'warn'),
    ),
    h(
      'small.cramped',
      {},
      details
        .flatMap((it) => (it ? `${it.head.toLowerCase()}\u00a0${it.cell(line)}` : []))
        .slice(0, 2)
        .join(', '),
    ),
  ];
  const rating = (/** @type {Line} */ { id }) => {
    const [elo, low, high] = (ratings && ratings[id]) || [];
    return (
      elo !== undefined && [
        signed(elo),
        h('small.muted', {}, ` ±${number(Math.round((high - low) / 2))}`),
      ]
    );
  };
  return table(
    [
      {
        head: 'Rank',
        kind: 'rank',
        cell: (line) =>
          h(
            'b',
            { title: line.qualifies && 'Qualifies' },
            tournament.games_played ? line.rank : '–',
          ),
      },
      { head: h('span.unseen', {}, 'Change'), kind: 'moved', cell: (line) => change(line.change) },
      { head: 'Entrant', kind: 'fill', cell: name },
      {
        head: matches ? 'Points' : 'Total',
        kind: 'number total',
        cell: (line) => number(line.total),
      },
      ...details,
      !!ratings && {
        head: h('abbr', { title: 'Rating, with its 95% interval' }, 'Elo'),
        kind: 'number roomy',
        cell: rating,
      },
      {
        head: h('abbr', { title: 'Disqualifications' }, 'DQ'),
        kind: 'number',
        cell: (line) =>
          line.disqualifications
            ? tag(number(line.disqualifications), 'bad')
            : h('span.muted', {}, '0'),
      },
    ],
    lines,
    (cells, line, at) => [
      h('tr', { class: line.qualifies && 'qualifies' }, cells),
      at === lastIn &&
        at < all.length - 1 &&
        h(
          'tr.cut',
          {},
          h('td', { colspan: 9 }, h('span', {}, 'Qualifying line', isByLot && ', drawn by lot')),
        ),
    ],
  );
}

/**
 * @param {Tournament} tournament
 * @param {Standings} data
 */
function leaders(tournament, { history, finished }) {
  if (history.sections.length < 2)
    return h(
      'p.muted',
      {},
      finished ? 'There was only one section.' : 'The chart begins after the second section.',
    );
  const series = history.leaders.map(({ id, name, ranks }, side) => ({
    side,
    values: ranks,
    label: entrant(tournament, id, name),
  }));
  return chart({
    title: "The leaders' ranks",
    xs: history.sections,
    unit: 'sections played',
    series,
    ranked: true,
  });
}

/** @param {Standings} data */
function amendments({ amendments }) {
  return (
    amendments.length > 0 &&
    card(
      'Corrections',
      amendments.map((text) => h('p', {}, text)),
    )
  );
}

/** @param {Standings} data */
function digest({ digest }) {
  const how = [
    'With this and the archive, anyone can check every game by ',
    h('code', {}, 'shiai\u00a0verify'),
    '.',
  ];
  return digest && card('Digest', h('p.digest', {}, digest), h('p.muted', {}, how));
}
