export function find<Found extends HTMLElement = HTMLElement>(
  root: ParentNode,
  selector: string,
): Found {
  const found = root.querySelector<Found>(selector);
  if (!found) throw new Error(`The page has no ${selector}.`);
  return found;
}

export function byId<Found extends HTMLElement = HTMLElement>(id: string): Found {
  return find<Found>(document, `#${id}`);
}

/** A new element. Strings among the children become text, never markup. */
export function element(tag: string, className: string, ...children: (Node | string)[]) {
  const made = Object.assign(document.createElement(tag), { className });
  made.append(...children);
  return made;
}

export function percent(fraction: number): string {
  return `${100 * fraction}%`;
}
