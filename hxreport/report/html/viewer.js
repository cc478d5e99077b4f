// The grid viewer: switches between drawings, zooms them and shows a unit's data. viewer.py supplies the data.
const ZOOM_STEP = 1.3;
const [LEAST_TEXT, READABLE_TEXT, LARGEST_FIT, MOST_TEXT] = [6.5, 9, 13, 40]; // px
const DRAG = 4; // px that the mouse may move in a click

function element(tag, text = "", className = "") {
  return Object.assign(document.createElement(tag), { textContent: text, className });
}

function fill(select, names) {
  select.replaceChildren(...names.map((name, index) => new Option(name, index)));
  select.closest("label").hidden = names.length < 2 && select.name !== "option"; // which names the design
}

class Viewer {
  zoom = null; // times the size that fits the window; null until the reader chooses
  unit = null; // the name of the one whose data are shown

  constructor(root) {
    Object.assign(this, JSON.parse(root.querySelector("script").textContent), { root });
    [this.stage, this.card] = [".stage", ".card"].map((name) => root.querySelector(name));
    [this.options, this.modes, this.units] = root.querySelectorAll("select");
    root.classList.add("live");
    fill(this.options, this.designs.map((design) => design.name));
    this.listen();
    this.showOption();
  }

  get design() {
    return this.designs[this.options.value];
  }

  listen() {
    const on = (target, type, act, how) => target.addEventListener(type, act, how);
    const button = (name) => this.root.querySelector(`button[name=${name}]`);
    const pick = (event) => event.target.closest(".unit") && this.select(event.target.closest(".unit").dataset.name);
    on(this.options, "change", () => this.showOption());
    on(this.modes, "change", () => this.showMode());
    on(this.units, "change", () => this.select(this.design.units[this.units.value - 1]?.name ?? null, true));
    on(button("in"), "click", () => this.zoomBy(ZOOM_STEP));
    on(button("out"), "click", () => this.zoomBy(1 / ZOOM_STEP));
    on(button("fit"), "click", () => this.zoomBy(0));
    on(this.stage, "click", pick);
    on(this.stage, "focusin", (event) => event.target.matches(":focus-visible") && pick(event));
    on(this.stage, "keydown", (event) => this.key(event));
    on(this.stage, "wheel", (event) => this.wheel(event), { passive: false });
    on(this.stage, "pointerdown", (event) => this.drag(event));
    on(window, "resize", () => this.resize());
  }

  showOption() {
    const { modes, first, units } = this.design;
    const mode = this.modeChosen ? modes.indexOf(this.modeChosen) : -1;
    fill(this.modes, modes);
    fill(this.units, ["–", ...units.map((unit) => unit.name)]);
    this.modes.value = mode < 0 ? first : mode;
    this.unit = null;
    this.showMode(false);
  }

  showMode(chosen = true) {
    if (chosen) this.modeChosen = this.design.modes[this.modes.value];
    for (const view of this.stage.children) {
      view.hidden = view.dataset.option !== this.options.value || view.dataset.mode !== this.modes.value;
      if (!view.hidden) this.svg = view.querySelector("svg");
    }
    this.targets = [...this.svg.querySelectorAll(".unit")];
    this.resize();
    this.select(this.unit);
  }

  // Sets the drawing's width. At first it fits the window, unless its text would then be too small to read.
  resize() {
    const [{ width, height }, text] = [this.svg.viewBox.baseVal, Number(this.svg.dataset.text)];
    const room = parseFloat(getComputedStyle(this.stage).maxHeight) - 2 || Infinity;
    const fit = Math.min(this.stage.clientWidth / width, room / height, LARGEST_FIT / text);
    this.shown = this.zoom ?? (fit * text < LEAST_TEXT ? READABLE_TEXT / (fit * text) : 1);
    this.shown = Math.max(Math.min(this.shown, MOST_TEXT / (fit * text)), 1);
    this.svg.style.width = `${Math.floor(width * fit * this.shown)}px`;
  }

  // The point under the mouse, or else the middle of the window, stays in its place.
  zoomBy(factor, pointer) {
    const [frame, before] = [this.stage, this.svg].map((box) => box.getBoundingClientRect());
    const [x, y] = [pointer?.clientX ?? frame.x + frame.width / 2, pointer?.clientY ?? frame.y + frame.height / 2];
    this.zoom = this.shown * factor;
    this.resize();
    const after = this.svg.getBoundingClientRect();
    const grown = after.width / before.width;
    this.stage.scrollBy(after.x + (x - before.x) * grown - x, after.y + (y - before.y) * grown - y);
  }

  wheel(event) {
    if (!event.ctrlKey) return; // a pinch on a touchpad comes with it too
    event.preventDefault();
    this.zoomBy(ZOOM_STEP ** -Math.max(-1, Math.min(event.deltaY / 30, 1)), event);
  }

  drag(start) {
    if (start.pointerType !== "mouse" || start.button || !start.target.closest("svg")) return;
    const [left, top, ended] = [this.stage.scrollLeft, this.stage.scrollTop, new AbortController()];
    const move = (event) => {
      const [dx, dy] = [event.clientX - start.clientX, event.clientY - start.clientY];
      if (Math.hypot(dx, dy) > DRAG) this.stage.scrollTo(left - dx, top - dy);
    };
    window.addEventListener("pointermove", move, { signal: ended.signal });
    window.addEventListener("pointerup", () => ended.abort(), { once: true });
  }

  key(event) {
    const step = { ArrowRight: 1, ArrowDown: 1, ArrowLeft: -1, ArrowUp: -1 }[event.key];
    const factor = { "+": ZOOM_STEP, "=": ZOOM_STEP, "-": 1 / ZOOM_STEP, 0: 0 }[event.key];
    const at = this.targets.indexOf(document.activeElement);
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (factor !== undefined) this.zoomBy(factor);
    else if (step && at >= 0) this.targets.at((at + step) % this.targets.length).focus();
    else if (["Enter", " "].includes(event.key) && at >= 0) this.select(this.targets[at].dataset.name);
    else if (event.key === "Escape") this.select(null);
    else return;
    event.preventDefault();
  }

  // One unit at a time is in the order of the Tab key.
  select(name, reveal = false) {
    const index = this.design.units.findIndex((unit) => unit.name === name);
    const target = this.targets.find((each) => each.dataset.name === name);
    this.unit = name;
    this.units.value = index + 1;
    for (const each of this.targets) {
      each.classList.toggle("chosen", each === target);
      each.setAttribute("tabindex", each === (target ?? this.targets[0]) ? 0 : -1);
    }
    if (reveal) target?.scrollIntoView({ block: "nearest", inline: "center" });
    this.card.hidden = index < 0;
    if (index >= 0) this.describe(this.design.units[index]);
  }

  describe({ name, facts, states }) {
    const [list, table, box] = [element("dl"), element("table"), element("div", "", "scroll")];
    for (const [term, value] of facts) list.appendChild(element("div")).append(element("dt", term), element("dd", value));
    const cells = (tag, texts) => this.heads.map((_, index) => element(tag, texts[index], index ? "number" : ""));
    table.createTHead().insertRow().append(...cells("th", this.heads));
    const body = table.createTBody();
    for (const state of states) {
      const className = state[0] === this.design.modes[this.modes.value] ? "bold" : "";
      body.appendChild(element("tr", "", className)).append(...cells("td", state));
    }
    box.append(table);
    const close = element("button", "×");
    close.setAttribute("aria-label", "Close");
    close.addEventListener("click", () => {
      this.select(null);
      this.units.focus({ preventScroll: true });
    });
    this.card.replaceChildren(element("h4", name), list, box, close);
  }
}

document.querySelectorAll(".viewer").forEach((root) => new Viewer(root));
