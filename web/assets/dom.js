// Describes a page as a tree, and changes only what differs, so that focus and scrolling survive an
// update. A string only ever becomes a text node or an attribute's value.

/**
 * `style` holds CSS properties, and `onclick` and its like are handlers. The rest are
 * attributes, left out if false or null.
 * @typedef {Record<string, unknown>} Props
 * @typedef {{tag: string, props: Props, children: (Tree | string)[]}} Tree
 * @typedef {Tree | string | number | false | null | undefined} Leaf
 * @typedef {Leaf | {[at: number]: Child, length: number}} Child A leaf, or an array of children.
 */

/** @type {WeakMap<Node, Tree>} */
const drawn = new WeakMap();

/**
 * @param {string} name A tag and its classes, as in `td.number`.
 * @param {Props} props
 * @param {Child[]} children
 * @returns {Tree}
 */
export function h(name, props = {}, ...children) {
  const [tag, ...classes] = name.split('.');
  const all = [...classes, props.class].flat().filter(Boolean).join(' ');
  return { tag, props: { ...props, class: all || null }, children: flatten(children) };
}

/**
 * A child that is left out keeps its place, so that those after it stay the same elements.
 * @param {Child} child
 * @returns {(Tree | string)[]}
 */
function flatten(child) {
  if (Array.isArray(child)) return child.flatMap(flatten);
  if (typeof child === 'number') return [String(child)];
  return [/** @type {Tree | string} */ (child || '')];
}

/**
 * @param {Element} parent
 * @param {Child} content
 */
export function draw(parent, content) {
  /** @type {ChildNode | null} */
  let old = parent.firstChild;
  for (const child of flatten(content)) {
    const node = typeof child === 'string' ? text(child, old) : element(child, old, parent);
    if (!old) parent.append(node);
    else if (node !== old) old.replaceWith(node);
    old = node.nextSibling;
  }
  while (old?.nextSibling) old.nextSibling.remove();
  old?.remove();
}

/**
 * @param {string} data
 * @param {Node | null} old
 */
function text(data, old) {
  if (!(old instanceof Text)) return new Text(data);
  if (old.data !== data) old.data = data;
  return old;
}

/**
 * @param {Tree} tree
 * @param {Node | null} old
 * @param {Element} parent
 */
function element(tree, old, parent) {
  const last = old && drawn.get(old);
  const before = last?.tag === tree.tag ? last : null;
  const space = tree.tag === 'svg' ? 'http://www.w3.org/2000/svg' : parent.namespaceURI;
  const node = /** @type {HTMLElement} */ (
    before ? old : document.createElementNS(space, tree.tag)
  );
  if (before === tree) return node;
  draw(node, tree.children);
  for (const name in { ...before?.props, ...tree.props }) {
    if (before?.props[name] !== tree.props[name]) set(node, name, tree.props[name]);
  }
  drawn.set(node, tree);
  return node;
}

/**
 * @param {HTMLElement} node
 * @param {string} name
 * @param {unknown} value
 */
function set(node, name, value) {
  if (name === 'style') {
    // The content-security policy forbids the attribute, and allows this.
    node.style.cssText = '';
    for (const [key, part] of Object.entries(value ?? {}))
      node.style.setProperty(key, String(part));
  } else if (name.startsWith('on') || name === 'value') {
    if (Reflect.get(node, name) !== value) Reflect.set(node, name, value ?? null);
  } else if (value === false || value === null || value === undefined) {
    node.removeAttribute(name);
  } else {
    node.setAttribute(name, String(value));
  }
}

/** @param {Event} event */
export function valueOf(event) {
  return /** @type {HTMLInputElement} */ (event.target).value;
}

/** Asks for the page to be drawn again. */
export function refresh() {
  dispatchEvent(new Event('refresh'));
}
