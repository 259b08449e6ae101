// Pieces that several views share.

import { load } from './api.js';
import { h, refresh } from './dom.js';
import { capital, number } from './words.js';

/**
 * @typedef {import('./dom.js').Child} Child
 * @typedef {import('./types.js').Tournament} Tournament
 */

/**
 * A page of the tournament, kept up to date.
 * @template T
 * @param {Tournament} tournament
 * @param {string} path
 * @returns {import('./api.js').Loaded<T>}
 */
export function page({ id, version, state }, path) {
  // `shiai run` exits soon after the end, so the last results cannot wait.
  return load(`${id}/${path}.json`, version, { urgent: state !== 'running' });
}

/**
 * The view once its page is there, and until then why it is not.
 * @template T
 * @param {import('./api.js').Loaded<T>} loaded
 * @param {(data: T) => Child} view
 * @returns {Child}
 */
export function once({ data, failure }, view) {
  if (data) return view(data);
  if (!failure) return h('p.notice.loading', { role: 'status' }, 'Loading…');
  if (failure.status === 404) return missing();
  if (failure.status === 0) return unreachable();
  return notice(
    'This cannot be shown now',
    `${capital(failure.message || `the server answered ${failure.status}`)}. Trying again…`,
  );
}

export function missing() {
  return notice(
    'There is no such page',
    'The link may be wrong, or lead to a game that is still to be played. ',
    h('a', { href: '#/' }, 'Start again'),
  );
}

export function unreachable() {
  return notice(
    'The server does not answer',
    'Trying again… After a run has ended, ',
    h('code', {}, 'shiai view'),
    ' serves its pages.',
  );
}

/**
 * @param {string} title
 * @param {Child[]} text
 */
export function notice(title, ...text) {
  return h('div.notice', {}, h('h2', {}, title), h('p', {}, text));
}

/**
 * @param {string} title
 * @param {Child[]} content
 */
export function card(title, ...content) {
  return h('section.card', {}, h('h2', {}, title), content);
}

/** @param {([label: string, value: Child] | false)[]} figures */
export function tiles(figures) {
  return h(
    'dl.tiles',
    {},
    figures.map((it) => it && h('div', {}, h('dt', {}, it[0]), h('dd', {}, it[1]))),
  );
}

/**
 * A name is isolated, so that one written from right to left does not turn its neighbours round.
 * @param {Tournament | undefined} tournament
 * @param {number | null} id
 * @param {string} name
 */
export function entrant(tournament, id, name) {
  const text = h('bdi', {}, name);
  return tournament && id !== null
    ? h('a.name', { href: `#/${tournament.id}/entrant/${id}`, title: name }, text)
    : h('span.name', { title: name }, text);
}

/**
 * @param {Tournament} tournament
 * @param {{section: number, table: number}} game
 */
export function gameLink({ id }, { section, table }, query = '') {
  return `#/${id}/game/${section}/${table}${query}`;
}

/**
 * @param {string} text
 * @param {'good' | 'bad' | 'warn' | ''} tone
 */
export function tag(text, tone = '') {
  return h('span.tag', { class: tone }, text);
}

/** @param {number} places */
export function change(places) {
  if (!places) return '';
  const label = `${places > 0 ? 'up' : 'down'} ${Math.abs(places)}`;
  return h(
    'span.change',
    { class: places > 0 ? 'up' : 'down', role: 'img', 'aria-label': label },
    places > 0 ? '▲' : '▼',
    number(Math.abs(places)),
  );
}

/**
 * In a square of 20 about the origin. Sides differ in shape as well as in colour.
 * @param {number} side
 */
export function outline(side) {
  return [
    'M-8.6 0a8.6 8.6 0 1 0 17.2 0a8.6 8.6 0 1 0-17.2 0z',
    'M-6-8h12q2 0 2 2v12q0 2-2 2h-12q-2 0-2-2v-12q0-2 2-2z',
    'M0-10.4 10.4 0 0 10.4-10.4 0z',
    'M-4.8-8.3h9.6l4.8 8.3-4.8 8.3h-9.6l-4.8-8.3z',
  ][side % 4];
}

/** @param {number} side */
export function marker(side) {
  return h(
    'svg.marker',
    { class: `side-${side}`, viewBox: '-11 -11 22 22', role: 'img', 'aria-label': `side ${side}` },
    h('path', { d: outline(side) }),
  );
}

/**
 * @template Row
 * @typedef {{head: Child, kind?: string, cell: (row: Row) => Child}} Column
 * Its `kind` holds the cells' classes.
 */

/**
 * @template Row
 * @param {(Column<Row> | false)[]} wanted
 * @param {Row[]} rows
 * @param {(cells: Child, row: Row, at: number) => Child} line
 */
export function table(wanted, rows, line = (cells) => h('tr', {}, cells)) {
  const columns = wanted.flatMap((column) => (column ? [column] : []));
  const head = columns.map(({ head, kind }) => h('th', { class: kind, scope: 'col' }, head));
  const body = rows.map((row, at) =>
    line(
      columns.map(({ kind, cell }) => h('td', { class: kind }, cell(row))),
      row,
      at,
    ),
  );
  return h(
    'div.scroll',
    {},
    h('table.list', {}, h('thead', {}, h('tr', {}, head)), h('tbody', {}, body)),
  );
}

/** Shows the start of a long list, and more of it on request. */
export class Portion {
  /** @param {number} size */
  constructor(size) {
    this.size = size;
  }

  /**
   * @template T
   * @param {T[]} all
   * @param {(some: T[]) => Child} view
   * @returns {Child}
   */
  of(all, view) {
    const onclick = () => {
      this.size *= 3;
      refresh();
    };
    const more = h(
      'p.more',
      {},
      `${number(this.size)} of ${number(all.length)} `,
      h('button', { onclick }, 'Show more'),
    );
    return [view(all.slice(0, this.size)), all.length > this.size && more];
  }
}
