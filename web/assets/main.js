// Picks the view for the address, and draws it again whenever anything has changed.

import { isLoading } from './api.js';
import { draw, refresh } from './dom.js';
import { follow, hangUp, live } from './live.js';
import { missing, once, page, unreachable } from './parts.js';
import { replay } from './replay/replay.js';
import { bracket } from './views/bracket.js';
import { cluster } from './views/cluster.js';
import { cross } from './views/cross.js';
import { entrant } from './views/entrant.js';
import { leaderboard } from './views/leaderboard.js';
import { organiser } from './views/organiser.js';
import { section } from './views/section.js';
import { heading, shell } from './views/shell.js';
import { tournaments } from './views/tournaments.js';

/**
 * @typedef {import('./dom.js').Child} Child
 * @typedef {import('./types.js').Tournament} Tournament
 * @typedef {(tournament: Tournament) => Child} View It lasts until the address changes.
 */

/** @type {View | undefined} */
let view;
let isQueued = false;

/**
 * @param {string[]} path What follows the tournament's id.
 * @param {URLSearchParams} query
 * @returns {View}
 */
function open([kind = '', ...rest], query) {
  const [first, second] = rest.map(Number);
  if (!rest.every((part) => /^\d{1,9}$/.test(part))) return missing;
  switch (`${kind}/${rest.length}`) {
    case '/0':
      return leaderboard();
    case 'cross/0':
      return cross();
    case 'bracket/0':
      return bracket;
    case 'games/0':
    case 'games/1':
      return section(first);
    case 'entrant/1':
      return entrant(first);
    case 'game/2':
      return replay(query, `games/${first}/${second}`);
    default:
      return missing;
  }
}

/** @returns {{title?: string, content: Child}} */
function current() {
  const [address, search] = location.hash.replace(/^#\/?/, '').split('?');
  const [[id, ...path], query] = [address.split('/'), new URLSearchParams(search)];
  const { index, lost } = live;
  if (!index) return { content: lost ? unreachable() : once({}, missing) };
  if (id === 'cluster') return { title: 'Cluster', content: cluster(index) };
  if (id === 'organiser') return { title: 'Organiser', content: organiser() };
  if (!id && index.lone_game) return { content: (view ??= replay(query))(index.tournaments[0]) };
  if (!id && index.tournaments.length !== 1) return { content: tournaments(index) };
  const tournament = id ? index.tournaments.find((one) => one.id === id) : index.tournaments[0];
  if (!tournament) return { content: missing() };
  // So that a second tournament does not take this one off the screen.
  if (!id) history.replaceState(null, '', `#/${tournament.id}`);
  view ??= open(path, query);
  return {
    title: tournament.name,
    content: [heading(tournament, path[0] ?? ''), view(tournament)],
  };
}

function redraw() {
  isQueued = false;
  const { title, content } = current();
  document.title = title ? `${title} · shiai` : 'shiai';
  draw(document.body, shell(content));
  if (live.index?.closing && !live.lost) {
    for (const tournament of live.index.tournaments) page(tournament, 'standings');
    if (!isLoading()) hangUp();
  }
}

addEventListener('refresh', () => {
  // A tab in the background gets no animation frames.
  if (document.hidden) queueMicrotask(redraw);
  else if (!isQueued) requestAnimationFrame(redraw);
  isQueued = true;
});

addEventListener('hashchange', () => {
  view = undefined;
  scrollTo(0, 0);
  refresh();
});

refresh();
follow();
