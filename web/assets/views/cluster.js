// The workers, and how fast they play.

import { isOrganiser, load } from '../api.js';
import { chart } from '../chart.js';
import { h } from '../dom.js';
import { live } from '../live.js';
import { card, notice, table, tag, tiles } from '../parts.js';
import { number } from '../words.js';

/**
 * @typedef {import('../types.js').Index} Index
 * @typedef {import('../types.js').Worker} Worker
 */

/** @param {Index} everyones */
export function cluster(everyones) {
  const own = isOrganiser()
    ? /** @type {Index | undefined} */ (load('index.json', live.news).data)
    : undefined;
  const { cluster, tournaments } = own ?? everyones;
  if (!cluster) return notice('There is no cluster', 'These are stored results.');
  const { workers, games_per_second: rates } = cluster;
  const present = workers.filter(({ state }) => state !== 'disconnected');
  const sum = (/** @type {'slots' | 'busy_slots'} */ key) =>
    number(present.reduce((sum, worker) => sum + worker[key], 0));
  const paused = tournaments.filter(({ state, reason }) => state === 'paused' && reason);
  const xs = rates.map((_, at) => at + 1 - rates.length);
  return [
    h('h1', {}, 'Cluster'),
    h(
      'div.stack',
      {},
      tiles([
        ['Workers', number(present.length)],
        ['Busy slots', [sum('busy_slots'), h('small.muted', {}, ` of ${sum('slots')}`)]],
        ['Games a second', number(Number((rates[rates.length - 1] ?? 0).toPrecision(3)))],
        ['Jobs waiting', number(cluster.jobs_waiting)],
        ['Voided attempts', number(cluster.voided_attempts)],
        ['Benched workers', number(workers.filter(({ state }) => state === 'benched').length)],
      ]),
      paused.length > 0 &&
        card(
          'Paused',
          paused.map(({ name, reason }) => h('p', {}, h('bdi', {}, name), ': ', reason)),
        ),
      card(
        'Workers',
        workers.length
          ? list(workers)
          : h('p.muted', {}, 'None has joined yet. Games wait until one does.'),
      ),
      rates.length > 1 &&
        card(
          'Games a second',
          chart({
            title: 'Games a second',
            xs,
            unit: 'seconds from now',
            series: [{ side: 0, values: rates }],
            least: 0.1,
          }),
        ),
    ),
  ];
}

/** @param {Worker[]} workers */
function list(workers) {
  const busy = (/** @type {Worker} */ { busy_slots: busy, slots }) =>
    h(
      'div.who',
      {},
      h('div.bar.roomy', {}, h('div', { style: { width: `${(100 * busy) / (slots || 1)}%` } })),
      `${busy} of ${slots}`,
    );
  return table(
    [
      {
        head: 'Worker',
        kind: 'fill',
        cell: ({ name, reason, toolchains }) => [
          h('div.clipped', { title: toolchains }, name),
          reason && h('p.evidence', {}, reason),
        ],
      },
      {
        head: 'State',
        cell: ({ state }) =>
          tag(state, state === 'ready' ? 'good' : state === 'benched' ? 'bad' : 'warn'),
      },
      { head: 'Busy slots', kind: 'tight', cell: busy },
      { head: 'Jobs', kind: 'number roomy', cell: ({ jobs_done: jobs }) => number(jobs) },
      { head: 'Voided', kind: 'number', cell: ({ voided_attempts: voided }) => number(voided) },
    ],
    workers,
  );
}
