// What surrounds every view.

import { isOrganiser } from '../api.js';
import { h } from '../dom.js';
import { live } from '../live.js';
import { tag } from '../parts.js';
import { capital, count, duration, gameName, number } from '../words.js';

/**
 * @typedef {import('../dom.js').Child} Child
 * @typedef {import('../types.js').Tournament} Tournament
 */

const root = document.documentElement;
try {
  root.dataset.theme = localStorage.getItem('theme') ?? '';
} catch {
  // Without storage, the system's choice holds.
}

function switchTheme() {
  const isDark = root.dataset.theme
    ? root.dataset.theme === 'dark'
    : matchMedia('(prefers-color-scheme: dark)').matches;
  root.dataset.theme = isDark ? 'light' : 'dark';
  localStorage.setItem('theme', root.dataset.theme);
}

/** @param {Child} content */
export function shell(content) {
  const link = (/** @type {string} */ href, /** @type {string} */ text) =>
    h('a', { href, 'aria-current': location.hash === href && 'page' }, text);
  const half = h(
    'svg',
    { viewBox: '0 0 20 20' },
    h('circle', { cx: 10, cy: 10, r: 7 }),
    h('path', { d: 'M10 3a7 7 0 0 1 0 14z' }),
  );
  return [
    h(
      'header.top',
      {},
      h(
        'nav',
        {},
        h('a.brand', { href: '#/' }, h('img', { src: 'assets/icon.svg', alt: '' }), 'shiai'),
        live.index?.live && link('#/cluster', 'Cluster'),
        link('#/organiser', isOrganiser() ? 'Signed in' : 'Organiser'),
        h(
          'button.theme',
          { onclick: switchTheme, title: 'Light or dark', 'aria-label': 'Light or dark' },
          half,
        ),
      ),
    ),
    h('p.alert', { role: 'status' }, trouble()),
    h('main', {}, content),
  ];
}

function trouble() {
  const { index, lost } = live;
  if (!index || !lost)
    return index?.stale && 'The coordinator is away. These are the last results that it gave.';
  const isOver =
    index.tournaments.length > 0 && index.tournaments.every(({ state }) => state === 'finished');
  return isOver
    ? 'The tournament is over, and its server has stopped.'
    : 'The connection is lost. Reconnecting… If the run has ended, shiai view serves its pages.';
}

/** @param {Tournament} tournament */
export function progress(tournament) {
  const {
    state,
    games,
    games_played: played,
    builds_left: builds,
    seconds_left: left,
  } = tournament;
  const isRunning = state === 'running';
  const isLive = isRunning && !live.lost && !live.index?.stale;
  const total = (
    /** @type {number} */ done,
    /** @type {number} */ all,
    /** @type {string} */ thing,
  ) => (state === 'finished' ? count(done, thing) : `${number(done)} of ${count(all, thing)}`);
  const share = state === 'finished' ? 1 : Math.min(played / (games || 1), 1);
  return h(
    'div.progress',
    {},
    h(
      'p',
      {},
      isLive ? tag('● live', 'good') : tag(state, state === 'finished' ? '' : 'warn'),
      h('span', {}, total(tournament.sections_played, tournament.sections, 'section')),
      h('span', {}, total(played, games, 'game')),
      isRunning && builds > 0 && h('span', {}, `${count(builds, 'program')} to build`),
      isLive && left !== null && h('strong.left', {}, `about ${duration(left)} left`),
    ),
    h(
      'div.bar',
      {
        role: 'progressbar',
        'aria-label': 'Games played',
        'aria-valuenow': Math.floor(100 * share),
      },
      h('div', { style: { width: `${100 * share}%` } }),
    ),
  );
}

/** @param {Tournament} tournament */
export function billing({ game, format }) {
  return h(
    'p.muted',
    {},
    `${game === 'own' ? capital(gameName(game)) : game} · ${format === 'given' ? 'rerun at recorded tables' : format.replace('-', ' ')}`,
  );
}

/**
 * @param {Tournament} tournament
 * @param {string} kind The view's part of the address.
 */
export function heading(tournament, kind) {
  const tab = (/** @type {string} */ path, /** @type {string} */ text) =>
    h(
      'a',
      { href: `#/${tournament.id}${path && '/'}${path}`, 'aria-current': kind === path && 'page' },
      text,
    );
  const tabs = h(
    'nav.tabs',
    {},
    tab('', 'Leaderboard'),
    tournament.format === 'round-robin' && tab('cross', 'Cross table'),
    tournament.format === 'knockout' && tab('bracket', 'Bracket'),
    tab('games', 'Games'),
  );
  const name = h('h1', {}, h('bdi', {}, tournament.name));
  // A replay needs the height for its board.
  if (kind === 'game') return h('header.heading.brief', {}, name, tabs);
  return h(
    'header.heading',
    {},
    h('div', {}, name, billing(tournament)),
    progress(tournament),
    tabs,
  );
}
