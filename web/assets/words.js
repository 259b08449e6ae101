// Numbers and names as the pages spell them.

const grouped = new Intl.NumberFormat('en');

/** @param {number} value */
export function number(value) {
  return grouped.format(value).replace('-', '−');
}

/** @param {number} value */
export function signed(value) {
  return (value > 0 ? '+' : '') + number(value);
}

/**
 * @param {number} value
 * @param {string} thing
 */
export function count(value, thing, things = `${thing}s`) {
  return `${number(value)} ${value === 1 ? thing : things}`;
}

/** @param {number} us */
export function time(us) {
  const [value, unit] = us < 999500 ? [us / 1000, 'ms'] : [us / 1e6, 's'];
  return `${number(value < 1 ? Number(value.toFixed(2)) : Number(value.toPrecision(3)))}\u00a0${unit}`;
}

/** @param {number} seconds */
export function duration(seconds) {
  const minutes = Math.round(seconds / 60);
  if (seconds < 90) return `${seconds} s`;
  return minutes < 90 ? `${minutes} min` : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

/** @param {string} text */
export function capital(text) {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

/** @param {string} id */
export function gameName(id) {
  return id === 'own' ? "the organiser's game" : id;
}

/**
 * Sections and tables count from 0, as in the commands.
 * @param {{section?: number, table?: number, title?: string}} game
 */
export function place({ section, table, title }) {
  const where = `Section ${section}, table ${table}`;
  return title ? `${where} (${title})` : where;
}

/**
 * For searching: the same whatever the case, and the width of Japanese letters.
 * @param {string} text
 */
export function folded(text) {
  return text.normalize('NFKC').toLowerCase();
}
