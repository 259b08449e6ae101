// Where a replay stands, and the controls that move it.

import { h, refresh, valueOf } from '../dom.js';
import { frameOf, hasFog, queryOf, sidesOf } from './reel.js';

/** @typedef {import('../types.js').Game} Game */

const SPEEDS = [0.25, 0.5, 1, 2, 4, 8];
/** At speed 1 a game shows at least this many frames a second, and takes at most this long. */
const [FRAMES_A_SECOND, SECONDS] = [4, 90];
/** Browsers refuse more than a few changes of address a second. */
const ADDRESS_MS = 350;

const ICONS = {
  start: 'M4 4h2.5v12h-2.5zM16 4v12l-9-6z',
  back: 'M13 4l-6 6 6 6 1.7-1.7-4.3-4.3 4.3-4.3z',
  play: 'M6 3.5v13l11-6.5z',
  pause: 'M5 4h3.5v12h-3.5zM11.5 4h3.5v12h-3.5z',
  forward: 'M7 4l6 6-6 6-1.7-1.7 4.3-4.3-4.3-4.3z',
  end: 'M13.5 4h2.5v12h-2.5zM4 4v12l9-6z',
};

export class Player {
  /**
   * @param {Game} game
   * @param {URLSearchParams} query
   */
  constructor(game, query) {
    this.game = game;
    this.last = game.frames.length - 1;
    this.frame = frameOf(game, query);
    this.speed = 1;
    this.eyes = [null, ...(hasFog(game) ? sidesOf(game) : [])];
    /** The side whose fog is shown. */
    this.viewer = this.eyes.find((side) => String(side) === query.get('side')) ?? null;
    /** The request for the next picture, or 0 while paused. */
    this.playing = 0;
    this.addressing = 0;
    this.left = new AbortController();
    addEventListener('keydown', (event) => this.press(event), { signal: this.left.signal });
    addEventListener('hashchange', () => this.leave(), { signal: this.left.signal });
  }

  /** Stops for good, and returns where it stood. */
  leave() {
    this.left.abort();
    cancelAnimationFrame(this.playing);
    clearTimeout(this.addressing);
    return this.query();
  }

  query() {
    const query = queryOf(this.game, this.frame);
    if (this.viewer !== null) query.set('side', String(this.viewer));
    return query;
  }

  address() {
    return `${location.hash.split('?')[0] || '#/'}?${this.query()}`;
  }

  changed() {
    clearTimeout(this.addressing);
    this.addressing = setTimeout(() => history.replaceState(null, '', this.address()), ADDRESS_MS);
    refresh();
  }

  /**
   * Pauses there.
   * @param {number} frame
   */
  seek(frame) {
    cancelAnimationFrame(this.playing);
    [this.playing, this.frame] = [0, Math.min(Math.max(frame, 0), this.last)];
    this.changed();
  }

  toggle() {
    if (this.playing) return this.seek(this.frame);
    let [position, then] = [this.frame === this.last ? 0 : this.frame, performance.now()];
    const advance = () => {
      // A tab in the background gets no pictures, and should not skip ahead when it is back.
      const seconds = Math.min((performance.now() - then) / 1000, 0.5);
      position += seconds * this.speed * Math.max(FRAMES_A_SECOND, this.last / SECONDS);
      then = performance.now();
      if (position >= this.last) return this.seek(this.last);
      if (this.frame !== Math.floor(position)) refresh();
      [this.frame, this.playing] = [Math.floor(position), requestAnimationFrame(advance)];
    };
    advance();
    refresh();
  }

  /** @param {KeyboardEvent} event */
  press(event) {
    const stride = event.shiftKey ? 10 : 1;
    const faster = (/** @type {number} */ steps) =>
      (this.speed = SPEEDS[SPEEDS.indexOf(this.speed) + steps] ?? this.speed);
    const act = new Map(
      Object.entries({
        ' ': () => this.toggle(),
        ArrowLeft: () => this.seek(this.frame - stride),
        ArrowRight: () => this.seek(this.frame + stride),
        Home: () => this.seek(0),
        End: () => this.seek(this.last),
        '+': () => faster(1),
        '=': () => faster(1),
        '-': () => faster(-1),
        f: () => (this.viewer = this.eyes[(this.eyes.indexOf(this.viewer) + 1) % this.eyes.length]),
      }),
    ).get(event.key === 'F' ? 'f' : event.key);
    const isControls =
      event.key === ' ' &&
      /** @type {Element} */ (event.target).matches('button:focus-visible, summary, select');
    if (!act || isControls || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    act();
    this.changed();
  }

  controls() {
    const button = (
      /** @type {keyof ICONS} */ icon,
      /** @type {string} */ label,
      /** @type {() => void} */ act,
    ) => {
      const onclick = (/** @type {MouseEvent} */ event) => {
        // After a click with the mouse, the space bar should play and not press this again.
        if (event.detail) /** @type {HTMLElement} */ (event.currentTarget).blur();
        act();
      };
      return h(
        'button.icon',
        { class: icon.startsWith('p') && 'primary', title: label, 'aria-label': label, onclick },
        h('svg', { viewBox: '0 0 20 20' }, h('path', { d: ICONS[icon] })),
      );
    };
    const choice = (
      /** @type {'speed' | 'viewer'} */ key,
      /** @type {string} */ label,
      /** @type {[number | null, string][]} */ options,
    ) => {
      const onchange = (/** @type {Event} */ event) => {
        Reflect.set(this, key, JSON.parse(valueOf(event)));
        this.changed();
      };
      return h(
        'select',
        { 'aria-label': label, title: label, value: String(this[key]), onchange },
        options.map(([value, text]) => h('option', { value: String(value) }, text)),
      );
    };
    const oninput = (/** @type {Event} */ event) => this.seek(Number(valueOf(event)));
    return h(
      'div.controls',
      {},
      h('input', {
        type: 'range',
        min: 0,
        max: this.last,
        value: String(this.frame),
        'aria-label': 'Position in the game',
        oninput,
      }),
      h(
        'div.buttons',
        {},
        button('start', 'To the start', () => this.seek(0)),
        button('back', 'Step back', () => this.seek(this.frame - 1)),
        this.playing
          ? button('pause', 'Pause', () => this.toggle())
          : button('play', 'Play', () => this.toggle()),
        button('forward', 'Step forward', () => this.seek(this.frame + 1)),
        button('end', 'To the end', () => this.seek(this.last)),
      ),
      choice(
        'speed',
        'Speed',
        SPEEDS.map((speed) => [speed, `${speed}×`]),
      ),
      this.eyes.length > 1 &&
        choice(
          'viewer',
          'Fog of war',
          this.eyes.map((side) => [side, side === null ? 'No fog' : `As side ${side} sees it`]),
        ),
    );
  }
}
