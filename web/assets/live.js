// Follows the index, by server-sent events where the site is live.

import { forget, get } from './api.js';
import { refresh } from './dom.js';

/** @typedef {import('./types.js').Index} Index */

const RETRY_MS = 2000;
/** The server says something every 15 s, so a stream that is silent this long is dead. */
const SILENCE_MS = 40000;
/** Longer than a closing server waits for its viewers. */
const FAREWELL_MS = 20000;

/** @type {{index?: Index, news: number, lost: boolean}} */
export const live = { news: 0, lost: false };

/** @type {EventSource | undefined} */
let stream;
let timer = 0;

export async function follow() {
  const { data } = /** @type {import('./api.js').Loaded<Index>} */ (await get('index.json', null));
  if (!data) return retry(follow);
  tell(data);
  if (!data.live) return;
  listen();
  document.addEventListener('visibilitychange', listen);
}

/**
 * A browser has only six connections to a host, so a tab in the background gives its own up. The
 * leaderboard does not, or it could miss the end of a run.
 */
function listen() {
  stream?.close();
  clearTimeout(timer);
  if (document.hidden && /^#\/\w+\/./.test(location.hash)) return;
  const wait = () => {
    clearTimeout(timer);
    timer = setTimeout(() => retry(listen), SILENCE_MS);
  };
  wait();
  stream = new EventSource('api/events');
  stream.addEventListener('alive', wait);
  stream.onerror = () => retry(listen);
  stream.onmessage = (event) => {
    wait();
    tell(JSON.parse(event.data));
  };
}

/** @param {Index} index */
function tell(index) {
  const old = live.index;
  const goesOn = (/** @type {import('./types.js').Tournament} */ { id, version }) =>
    index.tournaments.some((one) => one.id === id && one.version >= version);
  // The same addresses may now lead to other results.
  if (old && (old.started_ms !== index.started_ms || !old.tournaments.every(goesOn))) forget();
  Object.assign(live, { index, news: live.news + 1, lost: false });
  refresh();
}

/** Lets a closing server go. */
export function hangUp() {
  retry(listen, FAREWELL_MS);
}

/** @param {() => void} again */
function retry(again, ms = RETRY_MS) {
  stream?.close();
  clearTimeout(timer);
  timer = setTimeout(again, ms);
  live.lost = true;
  refresh();
}
