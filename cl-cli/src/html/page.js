// @ts-check
// Steps through traces, switches between invariants, and enlarges drawings.
"use strict";

/**
 * @typedef {object} Trace
 * @property {{name: string, values: string[], whole: string[], tone: number}[]} looks
 *   How each local state is shown. `values` fit a card, and `whole` are the same lines uncut.
 * @property {number[]} start The first look of each component.
 * @property {{links: number[], name: string, moves: [number, number][]}[]} steps
 *   The links that are lit, their label, and each participant with the look that it gets.
 * @property {number[]} culprits The components that make the last marking bad, or that stay for ever.
 * @property {number | null} loopFrom How many steps come before the loop, for a liveness property.
 */

/**
 * A list of choices, of which one is shown.
 * @typedef {{root: HTMLElement, go: (where: string) => void}} Viewer
 */

/** @type {Record<string, string>} */
const KEYS = { ArrowLeft: "back", ArrowRight: "next", Home: "first", End: "last" };

/**
 * @param {ParentNode} root
 * @param {string} selector
 * @returns {HTMLElement[]}
 */
const all = (root, selector) => Array.from(root.querySelectorAll(selector));

/**
 * Scrolls a box, and not the page, so that something in it is in the middle.
 * @param {Element | null} box
 * @param {Element | undefined} target
 */
function reveal(box, target) {
  if (!box || !target) return;
  const [outer, inner] = [box.getBoundingClientRect(), target.getBoundingClientRect()];
  box.scrollBy(
    inner.left + inner.width / 2 - (outer.left + outer.width / 2),
    inner.top + inner.height / 2 - (outer.top + outer.height / 2),
  );
}

/**
 * @param {HTMLElement} root
 * @param {(index: number) => void} show
 * @param {number} [again] The choice that follows the last one, if the list goes round.
 * @returns {Viewer}
 */
function viewer(root, show, again) {
  const choices = all(root, ".choices button");
  const buttons = all(root, "[data-go]");
  const last = choices.length - 1;
  let current = 0;

  /** @param {string | undefined} where */
  const target = (where) => {
    const next = current === last ? (again ?? last) : current + 1;
    const wanted = { first: 0, back: current - 1, next }[where ?? ""] ?? last;
    return Math.max(0, Math.min(last, wanted));
  };
  /** @param {number} index */
  const choose = (index) => {
    choices[current].removeAttribute("aria-current");
    choices[index].setAttribute("aria-current", "step");
    // A focus that is in the list stays on the current choice, so that Enter does not jump back.
    if (choices.includes(/** @type {HTMLElement} */ (document.activeElement))) {
      choices[index].focus({ preventScroll: true });
    }
    current = index;
    for (const button of buttons) {
      const goesRound = button.dataset.go === "next" && again !== undefined;
      button.setAttribute("aria-disabled", String(!goesRound && target(button.dataset.go) === index));
    }
    show(index);
    reveal(root.querySelector(".choices"), choices[index]);
  };

  choices.forEach((choice, index) => choice.addEventListener("click", () => choose(index)));
  for (const button of buttons) {
    button.addEventListener("click", () => choose(target(button.dataset.go)));
  }
  choose(0);
  return { root, go: (where) => choose(target(where)) };
}

/**
 * Which variables a card with room for so many shows: those that changed, and then the first others.
 * @param {boolean[]} changed
 * @param {number} room
 * @returns {number[]}
 */
function shownVariables(changed, room) {
  const changedFirst = changed.map((_, i) => i).sort((a, b) => Number(changed[b]) - Number(changed[a]));
  return changedFirst.slice(0, room).sort((a, b) => a - b);
}

/**
 * Lists each new value below the drawing, whole, with those who got it. A card may have no room.
 * @param {HTMLElement} list
 * @param {Map<string, string[]>} changes
 */
function listChanges(list, changes) {
  list.replaceChildren();
  for (const [value, owners] of changes) {
    const who = owners.length > 3 ? `${owners[0]} and ${owners.length - 1} more` : owners.join(", ");
    list.appendChild(document.createElement("li")).textContent = `${who}: ${value}`;
  }
}

/** @param {HTMLElement} root */
function stepper(root) {
  /** @type {Trace} */
  const trace = JSON.parse(root.dataset.trace ?? "");
  const [nodes, links] = [all(root, ".node"), all(root, ".link")];
  const titles = nodes.map((node) => all(node, "title")[0].textContent);
  const culprits = new Set(trace.culprits);
  const [length, loopFrom] = [trace.steps.length, trace.loopFrom ?? trace.steps.length];
  /** @param {number} index */
  const show = (index) => {
    const step = index > 0 ? trace.steps[index - 1] : { links: [], name: "", moves: [] };
    const before = [...trace.start];
    for (const earlier of trace.steps.slice(0, Math.max(0, index - 1))) {
      for (const [component, look] of earlier.moves) before[component] = look;
    }
    const [moved, lit] = [new Map(step.moves), new Set(step.links)];
    const ended = index >= loopFrom;
    /** @type {Map<string, string[]>} */
    const changes = new Map();
    nodes.forEach((node, component) => {
      const old = trace.looks[before[component]];
      const look = trace.looks[moved.get(component) ?? before[component]];
      node.dataset.tone = String(look.tone);
      const changed = look.whole.map((line, i) => line !== old.whole[i]);
      const lines = all(node, ".value");
      const shown = shownVariables(changed, Math.max(1, lines.length));
      for (const text of all(node, ".text")) text.textContent = look.name || (look.values[shown[0]] ?? "");
      lines.forEach((line, i) => {
        line.textContent = look.values[shown[i]];
        line.classList.toggle("changed", changed[shown[i]]);
      });
      for (const line of look.whole.filter((_, i) => changed[i])) {
        changes.set(line, [...(changes.get(line) ?? []), titles[component] ?? ""]);
      }
      all(node, "title")[0].textContent = [titles[component], look.name, ...look.whole]
        .filter(Boolean)
        .join("\n");
      node.classList.toggle("moved", moved.has(component));
      node.classList.toggle("culprit", ended && culprits.has(component));
    });
    links.forEach((link, i) => {
      if (link.classList.toggle("lit", lit.has(i))) all(link, ".label")[0].textContent = step.name;
    });
    root.classList.toggle("ended", ended);
    listChanges(all(root, ".changes")[0], changes);
    all(root, "output")[0].textContent =
      index > loopFrom ? `Loop ${index - loopFrom} of ${length - loopFrom}` : `Step ${index} of ${loopFrom}`;
    reveal(root.querySelector(".scroll"), all(root, ".lit, .moved, .culprit")[0]);
  };
  // The last step of a loop ends where its first one begins.
  return viewer(root, show, loopFrom < length ? loopFrom + 1 : undefined);
}

/** @param {HTMLElement} root */
function gallery(root) {
  const canvases = all(root, ".canvas");
  return viewer(root, (index) => canvases.forEach((canvas, i) => (canvas.hidden = i !== index)));
}

/**
 * Offers a drawing that had to shrink at its own size.
 * @param {HTMLElement} canvas
 */
function offerZoom(canvas) {
  const drawing = canvas.querySelector("svg");
  if (!drawing || (drawing.getScreenCTM()?.a ?? 1) > 0.75) return;
  const button = canvas.appendChild(document.createElement("button"));
  button.className = "zoom";
  button.textContent = "Zoom in";
  button.addEventListener("click", () => {
    button.textContent = canvas.classList.toggle("zoomed") ? "Zoom out" : "Zoom in";
    reveal(drawing.parentElement, all(canvas, ".lit, .moved, .culprit")[0] ?? all(canvas, ".node")[0]);
  });
}

/**
 * How many pixels of the viewer's height are in the window.
 * @param {Viewer} each
 */
function inView(each) {
  const { top, bottom } = each.root.getBoundingClientRect();
  return Math.max(0, Math.min(bottom, innerHeight) - Math.max(top, 0));
}

all(document, ".canvas").forEach(offerZoom);
const steppers = all(document, ".stepper").map(stepper);
const viewers = [...steppers, ...all(document, ".gallery").map(gallery)];

// A click anywhere in a viewer gives it the focus. The keys go to the viewer that has it, or else to
// the trace that is most in view, which then takes the focus.
document.addEventListener("keydown", (event) => {
  const where = KEYS[event.key];
  if (!where || event.altKey || event.ctrlKey || event.metaKey || event.shiftKey) return;
  const focused = viewers.find((each) => inView(each) && each.root.contains(document.activeElement));
  // Without a viewer in focus, Home and End scroll the page as they always do.
  if (!focused && !event.key.startsWith("Arrow")) return;
  /** @param {Viewer[]} list */
  const mostInView = (list) => list.filter(inView).sort((a, b) => inView(b) - inView(a))[0];
  const chosen = focused ?? mostInView(steppers) ?? mostInView(viewers);
  if (!chosen) return;
  event.preventDefault();
  if (!focused) chosen.root.focus({ preventScroll: true });
  chosen.go(where);
});
