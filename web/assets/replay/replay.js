// One game: the board, the scores and the orders.

import { load } from '../api.js';
import { chart } from '../chart.js';
import { h } from '../dom.js';
import { live } from '../live.js';
import { card, entrant, marker, notice, once, tag } from '../parts.js';
import { capital, count, gameName, number, place, time } from '../words.js';
import { drawBoard, drawKey } from './board.js';
import { Player } from './player.js';
import { courses, positionAt, sideScore, sidesOf } from './reel.js';

/**
 * @typedef {import('../dom.js').Child} Child
 * @typedef {import('../types.js').Game} Game
 * @typedef {import('../types.js').Tournament | undefined} Tournament
 */

const ORDERS_SHOWN = 6;
const KEYS =
  'Space plays, ← and → step, with Shift by ten. Home and End jump, + and − set the speed, F changes the fog.';

/**
 * @param {URLSearchParams} query
 * @param {string} [path] Of its page, unless it is the only game that the site has.
 * @returns {(tournament: Tournament) => Child}
 */
export function replay(query, path) {
  /** @type {{player: Player, course: Child, key: Child} | undefined} */
  let open;
  return (tournament) => {
    // Another tournament's progress can release a replay too.
    const address = tournament && path ? `${tournament.id}/${path}.json` : 'game.json';
    const loaded = load(address, live.news, { isFinal: (game) => !game.withheld });
    return once(loaded, (/** @type {Game} */ game) => {
      const title = h(
        'h2.title',
        {},
        tournament
          ? h('a', { href: `#/${tournament.id}/games/${game.section}` }, place(game))
          : gameName(game.game),
      );
      if (game.withheld) {
        const why = notice(
          'The replay comes later',
          'It would give away what is hidden in games that are still to be played.',
        );
        return h(
          'div.replay',
          {},
          h('section.card', {}, why),
          h('div.stack', {}, title, scores(tournament, game, undefined, true), verdicts(game)),
        );
      }
      if (open && open.player.game !== game) {
        query = open.player.leave();
        open = undefined;
      }
      open ??= {
        player: new Player(game, query),
        course: course(game),
        key: game.board && drawKey(game, game.board),
      };
      const { player } = open;
      const { frame, last, viewer } = player;
      const position = positionAt(game, frame);
      const picture = game.board
        ? drawBoard(game, game.board, position, viewer, game.frames[frame].seat)
        : h(
            'pre.text',
            { tabindex: 0 },
            position.text || h('span.muted', {}, 'The referee has drawn nothing so far.'),
          );
      return h(
        'div.replay',
        {},
        h(
          'section.card.stage',
          { class: player.playing && player.speed > 2 && 'hurried' },
          picture,
          player.controls(),
        ),
        h(
          'div.stack',
          {},
          h(
            'header',
            {},
            title,
            h(
              'p.moment',
              {},
              h('b', {}, moment(game, frame)),
              h('a', { href: player.address() }, 'Link to this turn'),
            ),
          ),
          scores(tournament, game, position.scores, frame === last),
          verdicts(game, player),
          card('Orders', orders(player)),
          open.course &&
            h(
              'section.card.course',
              { style: { '--now': frame / (last || 1) } },
              h('h2', {}, 'Score over time'),
              open.course,
            ),
          open.key && card('Key', open.key),
          h('small.muted.roomy', {}, KEYS),
          confidential(game),
        ),
      );
    });
  };
}

/**
 * @param {Game} game
 * @param {number} frame
 */
function moment({ frames }, frame) {
  const { turn } = frames[frame];
  const name = typeof turn === 'number' ? `Turn ${turn}` : frame ? 'Greetings' : 'Start';
  return frame === frames.length - 1 ? `${name}: the end` : name;
}

/**
 * @param {Tournament} tournament
 * @param {Game} game
 * @param {number[] | undefined} gained By player, on the board so far.
 * @param {boolean} isOver
 */
function scores(tournament, game, gained, isOver) {
  const now = isOver
    ? game.players.map(
        (player, at) => (gained?.[at] ?? player.occupation_points) + player.winning_points,
      )
    : gained;
  const line = (
    /** @type {import('../types.js').Player} */ {
      entrant: id,
      name,
      side,
      winning_points: winning,
    },
    /** @type {number} */ at,
  ) => {
    const own = game.seats.filter(({ player }) => player === at);
    return h(
      'div.who.player',
      {},
      marker(side),
      entrant(tournament, id, name),
      h('small.muted', {}, own.map(({ role }) => role).join(', ')),
      h(
        'span.number',
        {},
        isOver && winning !== 0 && h('small.muted', {}, `${number(winning)} for winning, in `),
        h('b', {}, now ? number(now[at]) : '–'),
      ),
    );
  };
  const sides = sidesOf(game).map((side) => {
    const lines = game.players.flatMap((player, at) =>
      player.side === side ? line(player, at) : [],
    );
    const sum = h(
      'div.who.sum',
      {},
      `Side ${side}`,
      h('b.number', {}, now ? number(sideScore(game, now, side)) : '–'),
    );
    return h('div.side', { class: `side-${side}` }, lines.length > 1 && sum, lines);
  });
  return h('section.card.scores', {}, sides);
}

/**
 * @param {Game} game
 * @param {Player} [player]
 */
function verdicts({ seats, players, voided_attempts: voided }, player) {
  const faults = seats
    .filter(({ verdict }) => verdict !== 'ok')
    .map(({ verdict, reason, role, player: owner, out_at: frame }) =>
      h(
        'li',
        { class: player && player.frame === frame && 'now' },
        h(
          'p',
          {},
          tag(verdict, 'bad'),
          ' ',
          h('bdi', {}, players[owner].name),
          ` as ${role} `,
          player &&
            frame !== null &&
            h('button.link', { onclick: () => player.seek(frame) }, 'see the turn'),
        ),
        h('p.evidence', {}, reason),
      ),
    );
  return [
    faults.length > 0 && card('Disqualifications', h('ul.faults', {}, faults)),
    !!voided &&
      h(
        'p.muted',
        {},
        `${count(voided, 'earlier attempt')} at this game did not count, through no fault of an entrant.`,
      ),
  ];
}

/** @param {Player} player */
function orders(player) {
  const {
    game: { frames, seats, players },
    frame: now,
  } = player;
  return h(
    'ol.orders',
    {},
    Array.from({ length: Math.min(ORDERS_SHOWN, frames.length - 1) }, (_, back) => {
      const { seat, turn, reply, us = 0, limit_us: limit } = frames[now - back] ?? {};
      if (seat === undefined) return h('li.muted', {}, !now && !back && 'None yet.');
      const { player: owner, role, verdict, out_at: outAt } = seats[seat];
      return h(
        'li',
        { class: !back && 'now' },
        h('span.turn', {}, turn ?? '–'),
        marker(players[owner].side),
        h('span.clipped', { title: players[owner].name }, role),
        h(
          'span.reply',
          {},
          outAt === now - back && tag(verdict, 'bad'),
          h('code', { title: reply }, reply),
        ),
        h('span.number', {}, time(us), !!limit && h('small.muted.roomy', {}, ` of ${time(limit)}`)),
      );
    }),
  );
}

/** @param {Game} game */
function course(game) {
  const series = courses(game).map((one) => ({
    ...one,
    label:
      game.players.length > sidesOf(game).length
        ? `Side ${one.side}`
        : h('bdi', {}, game.players[one.side].name),
  }));
  return (
    series.length > 0 &&
    chart({
      title: "Each side's score",
      xs: game.frames.map((_, frame) => frame),
      unit: 'orders given',
      series,
    })
  );
}

/** @param {Game} game */
function confidential({ seats, players, voided }) {
  return (
    seats[0].stderr !== null &&
    card(
      'For the organiser',
      voided?.map(({ worker, cause }) => h('p.evidence', {}, `Voided on ${worker}: ${cause}`)),
      seats.map(({ player, role, stderr, seed }) =>
        h(
          'details',
          {},
          h('summary', {}, h('bdi', {}, players[player].name), `: ${capital(role)}`),
          h('p.muted', {}, `SHIAI_SEED=${seed}`),
          h('pre.evidence', {}, stderr || 'It wrote nothing to standard error.'),
        ),
      ),
    )
  );
}
