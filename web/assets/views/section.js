// The tables of one section.

import { h, valueOf } from '../dom.js';
import { Portion, entrant, gameLink, marker, notice, once, page, tag } from '../parts.js';
import { capital, number } from '../words.js';

/** @typedef {import('../types.js').Tournament} Tournament */

/**
 * @param {number} [asked] By default the last that was complete when the view opened.
 * @returns {import('../main.js').View}
 */
export function section(asked) {
  const portion = new Portion(60);
  return (tournament) => {
    if (asked === undefined && !tournament.games_played)
      return notice('No games yet', 'They will appear here as they are played.');
    const shown = (asked ??= Math.max(tournament.sections_played - 1, 0));
    /** @type {import('../api.js').Loaded<import('../types.js').Section>} */
    const loaded = page(tournament, `sections/${shown}`);
    const list = (/** @type {import('../types.js').Table[]} */ some) =>
      h(
        'div.cards',
        {},
        some.map((table) => game(tournament, shown, table)),
      );
    // The toolbar stays while a section loads, and so keeps the focus.
    return [
      toolbar(
        tournament,
        shown,
        loaded.data?.sections_begun ?? tournament.sections,
        loaded.data?.title ?? '',
      ),
      once(loaded, ({ tables }) => portion.of(tables, list)),
    ];
  };
}

/**
 * @param {Tournament} tournament
 * @param {number} shown
 * @param {number} begun
 * @param {string} title
 */
function toolbar(tournament, shown, begun, title) {
  const address = (/** @type {number} */ to) => `#/${tournament.id}/games/${to}`;
  const step = (/** @type {number} */ to, /** @type {string} */ text) =>
    h('a.button', { href: to >= 0 && to < begun && address(to) }, text);
  const onchange = (/** @type {Event} */ event) => {
    location.hash = address(Math.min(Math.max(Math.round(Number(valueOf(event))), 0), begun - 1));
  };
  const input = h('input', {
    type: 'number',
    min: 0,
    max: begun - 1,
    value: String(shown),
    onchange,
  });
  return h(
    'div.toolbar',
    {},
    h('label', {}, 'Section ', input),
    h('h2', {}, capital(title)),
    step(shown - 1, '← Earlier'),
    step(shown + 1, 'Later →'),
  );
}

/**
 * @param {Tournament} tournament
 * @param {number} section
 * @param {import('../types.js').Table} table
 */
function game(tournament, section, { table, played, players }) {
  return h(
    'section.card.table',
    {},
    h(
      'header',
      {},
      h('h2', {}, `Table ${table}`),
      played
        ? h('a', { href: gameLink(tournament, { section, table }) }, 'Replay')
        : tag('to come'),
    ),
    players.map(({ entrant: id, name, side, score, verdict }) =>
      h(
        'div.who',
        {},
        marker(side),
        entrant(tournament, id, name),
        verdict !== 'ok' && tag(verdict, 'bad'),
        h('span.number', {}, score === null ? '' : number(score)),
      ),
    ),
  );
}
