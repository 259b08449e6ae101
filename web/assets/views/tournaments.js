// The list of tournaments.

import { h } from '../dom.js';
import { notice } from '../parts.js';
import { billing, progress } from './shell.js';

/** @param {import('../types.js').Index} index */
export function tournaments({ tournaments, stale }) {
  if (!tournaments.length) {
    return stale
      ? notice(
          'Waiting for the coordinator',
          'It may be standing by for another, or waiting for its store.',
        )
      : notice('No tournament yet', 'One will appear here as soon as it is submitted.');
  }
  const cards = tournaments.map((one) =>
    h(
      'a.card',
      { href: `#/${one.id}` },
      h('h2', {}, h('bdi', {}, one.name)),
      billing(one),
      progress(one),
    ),
  );
  return [h('h1', {}, 'Tournaments'), h('div.cards.wide', {}, cards)];
}
