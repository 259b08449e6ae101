// Fetches the API's pages, and keeps those that are on view up to date.

import { refresh } from './dom.js';

/** @typedef {{status: number, message: string}} Failure Its status is 0 without an answer. */
/**
 * @template T
 * @typedef {{data?: T, failure?: Failure}} Loaded
 */
/** @typedef {Loaded<unknown> & {version?: unknown, busy?: boolean, notBefore: number}} Entry */

const KEPT_PAGES = 12;
const RETRY_MS = 2000;
const PATIENCE_MS = 60000;
/** A page that keeps changing is fetched no faster than this, on average. */
const BYTES_PER_MS = 400;

/** @type {Map<string, Entry>} */
const entries = new Map();

/** @type {string | null} */
let token = null;
try {
  token = sessionStorage.getItem('token');
} catch {
  // A browser that blocks storage still shows the public pages.
}

export function isOrganiser() {
  return token !== null;
}

export function isLoading() {
  return [...entries.values()].some(({ busy }) => busy);
}

export function forget() {
  entries.clear();
  refresh();
}

/** @param {string | null} given */
export function useToken(given) {
  token = given;
  forget();
  if (given === null) sessionStorage.removeItem('token');
  else sessionStorage.setItem('token', given);
}

/**
 * @template T
 * @param {string} path
 * @returns {Promise<Loaded<T> & {size: number}>}
 */
export async function get(path, bearer = token) {
  try {
    const headers = bearer === null ? undefined : { authorization: `Bearer ${bearer}` };
    const patience = new AbortController();
    setTimeout(() => patience.abort(), PATIENCE_MS);
    const response = await fetch(`api/${path}`, {
      headers,
      cache: 'no-cache',
      signal: patience.signal,
    });
    const body = await response.text();
    if (response.ok) return { data: JSON.parse(body), size: body.length };
    const isOurs = response.headers.get('content-type') === 'application/json';
    return {
      failure: { status: response.status, message: isOurs ? JSON.parse(body).error : '' },
      size: 0,
    };
  } catch {
    return { failure: { status: 0, message: '' }, size: 0 };
  }
}

/**
 * What is known of a page now. If that is not of `version`, it is fetched, and all is drawn again.
 * @template T
 * @param {string} path
 * @param {unknown} version
 * @param {{urgent?: boolean, isFinal?: (data: T) => boolean}} how
 * @returns {Loaded<T>}
 */
export function load(path, version, { urgent = false, isFinal = () => false } = {}) {
  const entry = /** @type {Entry & Loaded<T>} */ (entries.get(path) ?? { notBefore: 0 });
  // The map's order is that of use.
  entries.delete(path);
  entries.set(path, entry);
  if (entries.size > KEPT_PAGES) entries.delete([...entries.keys()][0]);
  const isOld = entry.version !== version && !(entry.data && isFinal(entry.data));
  const isDue = performance.now() >= entry.notBefore || (urgent && !entry.failure);
  if (isOld && isDue && !entry.busy) update(entry, path, version);
  return entry;
}

/**
 * @param {Entry} entry
 * @param {string} path
 * @param {unknown} version
 */
async function update(entry, path, version) {
  const start = performance.now();
  entry.busy = true;
  const { data, failure, size } = await get(path);
  if (failure?.status === 401 && isOrganiser()) return useToken(null);
  const isAnswer = !failure || failure.status === 404;
  const rest = isAnswer ? Math.max(size / BYTES_PER_MS, performance.now() - start) : RETRY_MS;
  Object.assign(
    entry,
    { busy: false, failure, notBefore: performance.now() + rest },
    isAnswer && { data, version },
  );
  setTimeout(refresh, rest + 5);
  refresh();
}
