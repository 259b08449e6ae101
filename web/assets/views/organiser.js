// Takes the admin token, which stays in this tab.

import { get, isOrganiser, useToken } from '../api.js';
import { h, refresh } from '../dom.js';

let refusal = '';

/** @param {Event} event */
async function onsubmit(event) {
  event.preventDefault();
  const token = String(
    new FormData(/** @type {HTMLFormElement} */ (event.target)).get('token'),
  ).trim();
  // A header cannot carry other characters, so no token has them.
  const isToken = /^[ -~]+$/.test(token);
  const { data, failure } = isToken
    ? await get('index.json', token)
    : { data: null, failure: { status: 401 } };
  if (failure)
    refusal =
      failure.status === 401
        ? 'This is not the admin token, or the server was started without one.'
        : 'The server does not answer.';
  else
    refusal = data.admin ? '' : 'This is a copy of the public pages, and has nothing more to show.';
  refresh();
  if (!refusal) useToken(token);
}

export function organiser() {
  const what =
    "standard error, the seats' seeds, the causes of voided attempts, the workers' names, and replays that are withheld from the public";
  return h(
    'section.card.narrow',
    {},
    h('h1', {}, 'Organiser'),
    isOrganiser()
      ? [
          h('p', {}, `In this tab, the pages now show ${what}.`),
          h('button', { onclick: () => useToken(null) }, 'Sign out'),
        ]
      : [
          h('p', {}, `With the admin token, the pages also show ${what}.`),
          !isSecureContext &&
            h(
              'p.refusal',
              {},
              'This connection is not encrypted, so others on the network can read the token.',
            ),
          h(
            'form.toolbar',
            { onsubmit },
            h('input', {
              type: 'password',
              name: 'token',
              required: true,
              autocomplete: 'off',
              placeholder: 'Admin token',
              'aria-label': 'Admin token',
            }),
            h('button.primary', {}, 'Sign in'),
          ),
          h('p.refusal', { role: 'alert' }, refusal),
        ],
  );
}
