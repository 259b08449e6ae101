// A line chart. Its lines stretch to the room that there is, and its labels are ordinary text.

import { h } from './dom.js';
import { number } from './words.js';

/**
 * @typedef {{side: number, values: number[], label?: import('./dom.js').Child}} Series
 * @typedef {{ticks: number[], share: (value: number) => number}} Scale A share is from 0 to 1.
 */

const SIZE = 1000;

/**
 * @param {number} low
 * @param {number} high
 */
function roundStep(low, high, least = 1) {
  const rough = Math.max((high - low) / 4, least);
  const power = 10 ** Math.floor(Math.log10(rough));
  return power * ([1, 2, 5].find((times) => power * times >= rough) ?? 10);
}

/**
 * @param {number} low
 * @param {number} high
 * @param {number} step
 * @returns {Scale}
 */
function even(low, high, step) {
  const ticks = [];
  for (let times = Math.ceil(low / step); times * step <= high + step / 1000; times += 1)
    ticks.push(times * step + 0);
  return { ticks, share: (value) => (value - low) / (high - low || 1) };
}

/**
 * From 0, or below it if need be.
 * @param {number[]} values
 * @param {number} least The finest step.
 */
function amounts(values, least) {
  const [low, high] = values.reduce(
    ([low, high], value) => [Math.min(low, value), Math.max(high, value)],
    [0, least],
  );
  const step = roundStep(low, high, least);
  return even(Math.floor(low / step) * step, Math.ceil(high / step) * step, step);
}

/**
 * The first at the top, and logarithmic, since the first places matter most.
 * @param {number[]} values
 * @returns {Scale}
 */
function ranks(values) {
  const worst = Math.max(3, ...values);
  const ticks =
    worst > 200
      ? [1, 10, 100, 1000, 10000]
      : [1, 2, worst < 10 ? 3 : Infinity, 5, 10, 20, 50, 100, 200];
  return {
    ticks: ticks.filter((tick) => tick <= worst),
    share: (rank) => 1 - Math.log(rank) / Math.log(worst),
  };
}

/**
 * @param {object} chart
 * @param {string} chart.title For those who cannot see it.
 * @param {number[]} chart.xs
 * @param {string} chart.unit Of the `xs`.
 * @param {Series[]} chart.series A rank of 0 is a gap.
 * @param {boolean} [chart.ranked]
 * @param {number} [chart.least] The finest step between two ticks.
 */
export function chart({ title, xs, unit, series, ranked = false, least = 1 }) {
  const [first, last] = [xs[0], xs[xs.length - 1]];
  const all = series.flatMap(({ values }) => values);
  const [x, y] = [
    even(first, last, roundStep(first, last)),
    ranked ? ranks(all) : amounts(all, least),
  ];
  const percent = (/** @type {number} */ share) => `${(100 * share).toFixed(2)}%`;
  const line = (/** @type {Series} */ { side, values }) => {
    const points = values.flatMap((value, at) =>
      ranked && !value
        ? []
        : [Math.round(SIZE * x.share(xs[at])), Math.round(SIZE * (1 - y.share(value)))],
    );
    return h('polyline.line', { class: `side-${side}`, points: points.join(' ') });
  };
  const key = (/** @type {Series} */ { side, label }) =>
    label &&
    h(
      'li',
      {},
      h('svg', { viewBox: '0 0 30 10' }, h('path.line', { class: `side-${side}`, d: 'M0 5h30' })),
      label,
    );
  return h(
    'figure.chart',
    {},
    h(
      'div.plot',
      { role: 'img', 'aria-label': title },
      y.ticks.map((tick) =>
        h('span.y', { style: { bottom: percent(y.share(tick)) } }, h('span', {}, number(tick))),
      ),
      x.ticks.map((tick) => h('span.x', { style: { left: percent(x.share(tick)) } }, number(tick))),
      h(
        'svg',
        { viewBox: `0 0 ${SIZE} ${SIZE}`, preserveAspectRatio: 'none' },
        series.map(line).reverse(),
      ),
    ),
    h('figcaption', {}, unit),
    h('ul.keys', {}, series.map(key)),
  );
}
