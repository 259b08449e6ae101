// A round robin's cross table.

import { h } from '../dom.js';
import { Portion, entrant, gameLink, notice, once, page } from '../parts.js';
import { capital, number } from '../words.js';

/**
 * @typedef {import('../types.js').Group} Group
 * @typedef {import('../types.js').Tournament} Tournament
 */

/** A larger group has no room for the sums. */
const ROOMY = 16;
/** By the match's points. */
const OUTCOMES = [
  ['loss', '×'],
  ['draw', '△'],
  ['win', '○'],
];
const KEY =
  "○ a win for the row's entrant, △ a draw, × a loss or a forfeit, – played by a stand-in. Each leads to the match's first game.";

/** @returns {import('../main.js').View} */
export function cross() {
  // The real 136 entrants make 18,000 cells, which take a browser seconds.
  const portion = new Portion(50);
  /**
   * @param {Tournament} tournament
   * @param {Group} group
   */
  const card = (tournament, group) =>
    h(
      'section.card',
      {},
      group.title && h('h2', {}, capital(group.title)),
      group.size > group.entrants.length &&
        h('p.muted', {}, `The best ${group.entrants.length} of ${number(group.size)}.`),
      portion.of(group.entrants, (some) => square(tournament, group, some)),
    );
  return (tournament) =>
    once(page(tournament, 'cross'), (/** @type {{groups: Group[]}} */ { groups }) => {
      if (!groups.length)
        return notice('No matches yet', 'The table appears once the programs are built.');
      return h(
        'div.stack',
        {},
        groups.map((group) => card(tournament, group)),
        h('p.muted', {}, KEY),
      );
    });
}

/**
 * @param {Tournament} tournament
 * @param {Group} group
 * @param {Group['entrants']} entrants The first few of them.
 */
function square(tournament, { size, matches }, entrants) {
  /** @type {import('../dom.js').Tree[][][]} */
  const cells = entrants.map(() => entrants.map(() => []));
  for (const [a, b, first, second, section, table, ...points] of matches) {
    if (Math.max(a, b) >= entrants.length) continue;
    [
      [a, b, first, second],
      [b, a, second, first],
    ].forEach(([row, column, own, other], at) => {
      const [outcome, mark] = OUTCOMES[points[at] ?? -1] ?? ['stand-in', '–'];
      const sums = `${number(own)}–${number(other)}`;
      const title = `${entrants[row].name} ${sums} ${entrants[column].name}`;
      const props = { class: outcome, href: gameLink(tournament, { section, table }), title };
      cells[row][column].push(h('a', props, mark, size <= ROOMY && h('small', {}, sums)));
    });
  }
  const rows = entrants.map(({ id, name, points }, row) =>
    h(
      'tr',
      {},
      h(
        'th',
        { scope: 'row' },
        h('div.who', {}, h('span.muted', {}, row + 1), entrant(tournament, id, name)),
      ),
      h('td.points', {}, number(points)),
      cells[row].map((links, column) => h('td', { class: row === column && 'self' }, links)),
    ),
  );
  const head = h(
    'tr',
    {},
    h('td'),
    h('th', { scope: 'col' }, 'Points'),
    entrants.map(({ name }, column) => h('th', { scope: 'col', title: name }, column + 1)),
  );
  const whole = h(
    'table.cross',
    { class: size <= ROOMY && 'sums' },
    h('thead', {}, head),
    h('tbody', {}, rows),
  );
  return h('div.scroll.tall', { tabindex: 0 }, whole);
}
