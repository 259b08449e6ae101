// A round robin's cross table.

import { h } from '../dom.js';
import { entrant, gameLink, notice, once, page } from '../parts.js';
import { capital, number } from '../words.js';

/**
 * @typedef {import('../types.js').Group} Group
 * @typedef {import('../types.js').Tournament} Tournament
 */

/** A larger group has no room for the sums. */
const ROOMY = 16;
const MARKS = { win: '○', draw: '△', loss: '×' };

/** @param {Tournament} tournament */
export function cross(tournament) {
  return once(page(tournament, 'cross'), (/** @type {{groups: Group[]}} */ { groups }) => {
    if (!groups.length)
      return notice('No matches yet', 'The table appears once the programs are built.');
    const key = `${MARKS.win} the row's entrant scored more, ${MARKS.loss} less, ${MARKS.draw} the same. Each match leads to its first game.`;
    return h(
      'div.stack',
      {},
      groups.map((group) => square(tournament, group)),
      h('p.muted', {}, key),
    );
  });
}

/** @type {WeakMap<Group, import('../dom.js').Tree>} A square can have 22,500 cells. */
const made = new WeakMap();

/**
 * @param {Tournament} tournament
 * @param {Group} group
 */
function square(tournament, group) {
  const { title, size, entrants, matches } = group;
  if (made.has(group)) return made.get(group);
  /** @type {import('../dom.js').Tree[][][]} */
  const cells = entrants.map(() => entrants.map(() => []));
  for (const [a, b, first, second, section, table] of matches) {
    for (const [row, column, own, other] of [
      [a, b, first, second],
      [b, a, second, first],
    ]) {
      const [outcome, sums] = [
        own === other ? 'draw' : own > other ? 'win' : 'loss',
        `${number(own)}–${number(other)}`,
      ];
      const props = {
        class: outcome,
        href: gameLink(tournament, { section, table }),
        title: `${entrants[row].name} ${sums} ${entrants[column].name}`,
      };
      cells[row][column].push(
        h('a', props, Reflect.get(MARKS, outcome), size <= ROOMY && h('small', {}, sums)),
      );
    }
  }
  const rows = entrants.map(({ id, name }, row) =>
    h(
      'tr',
      {},
      h(
        'th',
        { scope: 'row' },
        h('div.who', {}, h('span.muted', {}, row + 1), entrant(tournament, id, name)),
      ),
      cells[row].map((links, column) => h('td', { class: row === column && 'self' }, links)),
    ),
  );
  const head = h(
    'tr',
    {},
    h('td'),
    entrants.map(({ name }, column) => h('th', { scope: 'col', title: name }, column + 1)),
  );
  made.set(
    group,
    h(
      'section.card',
      {},
      title && h('h2', {}, capital(title)),
      size > entrants.length && h('p.muted', {}, `The best ${entrants.length} of ${number(size)}.`),
      h(
        'div.scroll.tall',
        { tabindex: 0 },
        h(
          'table.cross',
          { class: size <= ROOMY && 'sums' },
          h('thead', {}, head),
          h('tbody', {}, rows),
        ),
      ),
    ),
  );
  return made.get(group);
}
