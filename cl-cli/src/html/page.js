// @ts-check
// Steps through traces, switches between invariants, and enlarges drawings.
"use strict";

/**
 * @typedef {object} Trace
 * @property {{name: string, values: string[], tone: number}[]} looks How each local state is shown.
 * @property {number[]} start The first look of each component.
 * @property {{links: number[], name: string, moves: [number, number][]}[]} steps
 *   The links that are lit, their label, and each participant with the look that it gets.
 * @property {number[]} culprits The components that make the last marking bad.
 */

/**
 * A list of choices, of which one is shown.
 * @typedef {{root: Element, go: (where: string) => void}} Viewer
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
 * @param {Element} root
 * @param {(index: number) => void} show
 * @returns {Viewer}
 */
function viewer(root, show) {
  const choices = all(root, ".choices button");
  const buttons = all(root, "[data-go]");
  const last = choices.length - 1;
  let current = 0;

  /** @param {string | undefined} where */
  const target = (where) => {
    const wanted = { first: 0, back: current - 1, next: current + 1 }[where ?? ""] ?? last;
    return Math.max(0, Math.min(last, wanted));
  };
  /** @param {number} index */
  const choose = (index) => {
    choices[current].removeAttribute("aria-current");
    choices[index].setAttribute("aria-current", "step");
    current = index;
    for (const button of buttons) {
      button.setAttribute("aria-disabled", String(target(button.dataset.go) === index));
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

/** @param {HTMLElement} root */
function stepper(root) {
  /** @type {Trace} */
  const trace = JSON.parse(root.dataset.trace ?? "");
  const [nodes, links] = [all(root, ".node"), all(root, ".link")];
  const titles = nodes.map((node) => all(node, "title")[0].textContent);
  const culprits = new Set(trace.culprits);
  return viewer(root, (index) => {
    const step = index > 0 ? trace.steps[index - 1] : { links: [], name: "", moves: [] };
    const before = [...trace.start];
    for (const earlier of trace.steps.slice(0, Math.max(0, index - 1))) {
      for (const [component, look] of earlier.moves) before[component] = look;
    }
    const [moved, lit] = [new Map(step.moves), new Set(step.links)];
    const ended = index === trace.steps.length;
    nodes.forEach((node, component) => {
      const old = trace.looks[before[component]];
      const look = trace.looks[moved.get(component) ?? before[component]];
      node.dataset.tone = String(look.tone);
      for (const text of all(node, ".text")) text.textContent = look.name || (look.values[0] ?? "");
      all(node, ".value").forEach((line, i) => {
        line.textContent = look.values[i];
        line.classList.toggle("changed", look.values[i] !== old.values[i]);
      });
      all(node, "title")[0].textContent = [titles[component], look.name, ...look.values]
        .filter(Boolean)
        .join("\n");
      node.classList.toggle("moved", moved.has(component));
      node.classList.toggle("culprit", ended && culprits.has(component));
    });
    links.forEach((link, i) => {
      if (link.classList.toggle("lit", lit.has(i))) all(link, ".label")[0].textContent = step.name;
    });
    root.classList.toggle("ended", ended);
    all(root, "output")[0].textContent = `Step ${index} of ${trace.steps.length}`;
    reveal(root.querySelector(".scroll"), all(root, ".lit, .moved, .culprit")[0]);
  });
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

// The keys go to the viewer that has the focus, or else to the trace that is most in view.
document.addEventListener("keydown", (event) => {
  const where = KEYS[event.key];
  if (!where || event.altKey || event.ctrlKey || event.metaKey || event.shiftKey) return;
  const focused = viewers.find((each) => inView(each) && each.root.contains(document.activeElement));
  if (!focused && !event.key.startsWith("Arrow")) return;
  /** @param {Viewer[]} list */
  const mostInView = (list) => list.filter(inView).sort((a, b) => inView(b) - inView(a))[0];
  const chosen = focused ?? mostInView(steppers) ?? mostInView(viewers);
  if (!chosen) return;
  event.preventDefault();
  chosen.go(where);
});
