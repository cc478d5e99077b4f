// Redoes the comparison of the options as the sliders move. sliders.py supplies the model.

// Three figures, as the report prints money.
function rounded(value) {
  if (Math.abs(value) <= 0.005) return "0";
  return value.toLocaleString("en-US", { maximumSignificantDigits: Math.abs(value) < 100 ? 2 : 3 }).replace("-", "−");
}

function interpolated(x, xs, ys) {
  const upper = Math.max(xs.findIndex((each) => each >= x), 1);
  const part = (x - xs[upper - 1]) / (xs[upper] - xs[upper - 1]);
  return ys[upper - 1] * (1 - part) + ys[upper] * part;
}

function costed(option, factors, times) {
  const at = (part) => interpolated(times.distance, factors, option[part]);
  const installed = at("installed") * times.installed;
  const energy = at("heating") * times.heating + at("electricity") * times.electricity + at("fixed");
  const operating = energy + option.upkeep * installed;
  return { ...option, installed, operating, annual: operating + option.charge * installed };
}

function payback(option, base, [short, long]) {
  const [outlay, saving] = [option.installed - base.installed, base.operating - option.operating];
  if (option === base) return "–";
  if (saving <= 0) return "never";
  if (outlay <= 0) return "at once";
  const years = outlay / saving;
  return years < short ? `under ${short}` : years > long ? `over ${long}` : years.toFixed(1);
}

function verdict(ranked, money) {
  const [best, next] = ranked;
  const gap = (a, b) => `${rounded(Math.abs(a.annual - b.annual))}\u00a0${money}`;
  if (!next) return `${best.name} costs ${rounded(best.annual)}\u00a0${money}.`;
  const direct = ranked.find((option) => option.kind === "direct");
  const indirect = ranked.find((option) => option.kind === "indirect" || option.kind === "steam");
  const text = `${best.name} is the cheapest, by ${gap(best, next)} against ${next.name}.`;
  if (!direct || !indirect || [direct, indirect].every((option) => option === best || option === next)) return text;
  const word = direct.annual <= indirect.annual ? "less" : "more";
  return `${text} ${direct.name} costs ${gap(direct, indirect)} ${word} than ${indirect.name}.`;
}

function addRow(body, option, base, best, widest, paybacks) {
  const row = body.insertRow();
  row.className = option === best ? "bold" : "";
  row.insertCell().textContent = option.name + (option.feasible ? "" : " (not workable)");
  const saving = base.annual - option.annual;
  const cells = [option.annual, saving, option.installed, option.operating].map((value) => {
    const cell = row.insertCell();
    Object.assign(cell, { className: "number", textContent: rounded(value) });
    cell.dataset.value = value;
    return cell;
  });
  Object.assign(row.insertCell(), { className: "number", textContent: payback(option, base, paybacks) });
  cells[1].classList.add(saving < 0 ? "loss" : "gain");
  cells[1].style.setProperty("--bar", `${(100 * Math.abs(saving)) / (widest || 1)}%`);
  if (option === base) cells[1].textContent = "–";
}

function start(section) {
  const model = JSON.parse(section.querySelector("script").textContent);
  function update() {
    const times = { heating: 1, electricity: 1, distance: 1, installed: 1 };
    for (const { name, present, unit, reach } of model.inputs) {
      const slider = section.querySelector(`#${name}`);
      times[name] = reach ** (slider.value / slider.max);
      const value = (present * times[name]).toLocaleString("en-US", { maximumSignificantDigits: 4 });
      const text = `${value} ${unit} (${slider.value === "0" ? "present" : `× ${times[name].toFixed(2)}`})`;
      section.querySelector(`output[for=${name}]`).textContent = text;
      slider.setAttribute("aria-valuetext", text);
    }
    const options = model.options.map((option) => costed(option, model.factors, times));
    const base = options[0];
    const ranked = options.filter((option) => option.feasible || option === base).sort((a, b) => a.annual - b.annual);
    const widest = Math.max(...options.map((option) => Math.abs(base.annual - option.annual)));
    const body = section.querySelector("tbody");
    body.replaceChildren();
    for (const option of options) addRow(body, option, base, ranked[0], widest, model.paybacks);
    section.querySelector(".callout").textContent = verdict(ranked, model.money);
  }
  section.addEventListener("input", update);
  section.querySelector("[name=reset]").addEventListener("click", () => {
    for (const slider of section.querySelectorAll("input")) slider.value = 0;
    update();
  });
  update();
  section.hidden = false;
}

document.querySelectorAll("#what-if").forEach(start);
