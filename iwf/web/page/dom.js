// Text reaches the page only as text nodes, made here.

/** @param {string} id */
export function byId(id) {
  const found = document.getElementById(id);
  if (!found) throw new Error(`the page has no #${id}`);
  return found;
}

/**
 * @param {string} tag
 * @param {string} classes
 * @param {(Node | string)[]} children
 */
export function make(tag, classes, ...children) {
  const element = document.createElement(tag);
  if (classes) element.className = classes;
  element.append(...children);
  return element;
}

/**
 * Leaves equal text alone, so that a screen reader does not repeat it and a selection lasts.
 * @param {Element} element
 * @param {string} text
 */
export function setText(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

/** @type {WeakMap<Element, Map<string, Element>>} */
const drawn = new WeakMap();

/**
 * Makes the list show the items. An item that has not changed keeps its element, and its focus.
 * @template Item
 * @param {Element} list
 * @param {Item[]} items
 * @param {(item: Item) => Element} draw
 */
export function showList(list, items, draw) {
  const before = drawn.get(list) ?? new Map();
  /** @type {Map<string, Element>} */
  const after = new Map();
  for (const item of items) {
    let key = JSON.stringify(item);
    while (after.has(key)) key += "+";
    after.set(key, before.get(key) ?? draw(item));
  }
  for (const [key, element] of before) {
    if (!after.has(key)) element.remove();
  }
  let next = list.firstElementChild;
  for (const element of after.values()) {
    if (element === next) next = next.nextElementSibling;
    else list.insertBefore(element, next);
  }
  drawn.set(list, after);
}
