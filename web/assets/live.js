// Follows the index, by server-sent events where the site is live.

import { get } from './api.js';
import { refresh } from './dom.js';

/** @typedef {import('./types.js').Index} Index */

const RETRY_MS = 2000;
/** The server says something every 15 s, so a stream that is silent this long is dead. */
const SILENCE_MS = 40000;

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

/** A browser has only six connections to a host, so a tab in the background gives its own up. */
function listen() {
  stream?.close();
  clearTimeout(timer);
  if (document.hidden) return;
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
  Object.assign(live, { index, news: live.news + 1, lost: false });
  refresh();
}

/** @param {() => void} again */
function retry(again) {
  stream?.close();
  clearTimeout(timer);
  timer = setTimeout(again, RETRY_MS);
  live.lost = true;
  refresh();
}
