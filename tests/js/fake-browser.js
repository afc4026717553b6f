// As little of a browser as the scripts' logic needs. Node runs each test file in a process of its own.

/** @param {Record<string, unknown>} globals */
export function setGlobals(globals) {
  for (const [name, value] of Object.entries(globals)) {
    Object.defineProperty(globalThis, name, { value, configurable: true, writable: true });
  }
}

let loads = 0;

/** A new copy of a script, for one that reads the browser as it loads. What it imports is loaded only once. */
export const loadAfresh = (name) => import(`../../static/js/${name}?${++loads}`);

export class FakeElement {
  /** Takes the selectors that it matches, word for word. */
  constructor(...selectors) {
    this.selectors = selectors;
  }

  matches(selector) {
    return selector.split(", ").some((part) => this.selectors.includes(part));
  }

  closest(selector) {
    return this.matches(selector) ? this : null;
  }
}

export function keyEvent(key, more = {}) {
  return {
    key,
    code: "",
    keyCode: 0,
    target: new FakeElement(),
    defaultPrevented: false,
    getModifierState: () => Boolean(more.altGraph),
    preventDefault() {
      this.defaultPrevented = true;
    },
    ...more,
  };
}

/** Its items are its own properties, as in a real one. */
class FakeStorage {
  getItem(key) {
    return this[key] ?? null;
  }

  setItem(key, value) {
    this[key] = value;
  }

  removeItem(key) {
    delete this[key];
  }
}

export function emptyStorage() {
  setGlobals({ localStorage: new FakeStorage(), sessionStorage: new FakeStorage() });
}

/** The page /projects/p/hazards, opened by the user "ann". */
export function openProjectPage() {
  emptyStorage();
  setGlobals({
    window: globalThis,
    navigator: {},
    location: { pathname: "/projects/p/hazards" },
    addEventListener() {},
    BroadcastChannel: EventTarget,
    document: {
      cookie: "silroom-user=ann.signature",
      getElementById: () => ({ dataset: { draft: "/projects/p" } }),
      addEventListener() {},
    },
  });
}
