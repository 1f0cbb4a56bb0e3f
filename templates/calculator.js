// Makes the documentation file a calculator. The page defines `data` and `formulas` before this.
// Every change works all steps out again. While a value is refused, no number that follows the inputs shows.

const NO_VALUE = "–";
const SIDES = { input: "Inputs", output: "Outputs", score: "Scores" };
const CURVE = { left: 62, right: 312, top: 10, bottom: 116, points: 60 };
const PLAIN_FROM = 0.01, NEVER_PLAIN = 1e7;
const NUMBER = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;
const inputs = [...data.inputs, ...data.columns];  // a table's columns come after their switch
const inputSteps = new Set(inputs.flatMap(input => [input.step, input.flag]));
const byId = id => document.getElementById(id);

function finite(x) {
  if (!Number.isFinite(x)) throw new RangeError("no finite result");
  return x;
}

// The same text as lci.numerals.rounded, which sends an exact half to the even digit.
function rounded(x, digits, plainFrom = PLAIN_FROM) {
  if (x === 0) return "0";
  const size = Math.abs(x);
  const plain = size >= plainFrom && size < NEVER_PLAIN;
  const decimals = plain ? Math.max(0, digits - 1 - Math.floor(Math.log10(size))) : digits - 1;
  const [whole, fraction] = (plain ? size.toFixed(90) : size.toExponential(90)).split("e")[0].split(".");
  const isHalf = /^50*$/.test(fraction.slice(decimals));
  if (isHalf && (whole + fraction.slice(0, decimals)).at(-1) % 2 === 0) x *= 1 - Number.EPSILON;
  if (plain) return decimals ? x.toFixed(decimals).replace(/\.?0+$/, "") : x.toFixed(0);
  return x.toExponential(decimals).replace(/e([-+])(\d+)/, (_, sign, power) => `E${sign}${power.padStart(2, "0")}`);
}

function terse(text) {
  return text.replace(/^(-?\d(?:\.\d*[1-9])?)\.?0+(?=E[-+])/, "$1");
}

function withUnit(text, unit) {
  return unit ? `${text} ${unit}` : text;
}

function shown(x, digits, unit, choices = [], plainFrom = PLAIN_FROM) {
  return choices.find(([, number]) => number === x)?.[0] ?? withUnit(rounded(x, digits, plainFrom), unit);
}

// As in the engine, a conversion's last digit must not put a limit itself out of range.
function rangeFault(step, x) {
  const fault = (side, limit) => `${terse(shown(x, 12, step.unit))} is ${side} of ${withUnit(String(limit), step.unit)}.`;
  if (step.min !== null && x < step.min - Math.abs(step.min) * 1e-14) return fault("below the minimum", step.min);
  if (step.max !== null && x > step.max + Math.abs(step.max) * 1e-14) return fault("above the maximum", step.max);
  return null;
}

// Gives {values} for every step, or {fault}. `settings` has a number for each of `inputs`,
// or null for a column that follows its switch.
function calculate(settings) {
  const values = data.steps.map(step => step.value);
  inputs.forEach((input, index) => { values[input.step] = settings[index] ?? input.values[values[input.switch] - 1]; });
  // A column that is set has that value in every row of a total over its table.
  inputs.forEach((input, index) => { if (input.flag !== undefined) values[input.flag] = Number(settings[index] !== null); });
  for (const [index, step] of data.steps.entries()) {
    try {
      if (formulas.steps[index] && !inputSteps.has(index)) values[index] = finite(Number(formulas.steps[index](values)));
    } catch {
      return { fault: `${step.label}: its formula has no finite result, as in a division by zero.` };
    }
    const fault = step.rule === null ? rangeFault(step, values[index]) : !values[index] && step.rule;
    if (fault) return { fault: step.label === "constraint" ? fault : `${step.label}: ${fault}` };
  }
  return { values };
}

function add(parent, tag, attributes = {}, text = "") {
  const element = document.createElementNS(parent.namespaceURI, tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.textContent = text;
  return parent.appendChild(element);
}

// One input parameter: a list for a switch, or else a field with a slider.
// A column of a switch's table `follows` the switch until a value is entered, and again once a row is chosen.
class Control {
  constructor(input) {
    Object.assign(this, input, { place: input.step, step: data.steps[input.step] });
    this.built = input.follows ? null : this.step.value;
    const box = this.box = add(byId(input.featured ? "featured" : "others"), "div", { class: "input" });
    const id = `input-${input.name}`;
    add(add(box, "label", { for: id }, `${input.name} `), "small", {}, this.step.unit ?? "");
    if (input.choices.length) {
      this.field = add(box, "select", { id, autocomplete: "off" });
      for (const [name, number] of input.choices) add(this.field, "option", { value: number }, name);
    } else {
      this.field = add(box, "input", { id, type: "text", autocomplete: "off", spellcheck: "false" });
      this.range = add(box, "input", { type: "range", step: "any", autocomplete: "off", "aria-label": input.name });
      this.range.addEventListener("input", () => {
        const [low, high] = this.ends;
        this.field.value = Math.min(high, Math.max(low, Number(this.range.valueAsNumber.toPrecision(4))));
        this.entered();
      });
    }
    const remarks = [
      input.description,
      input.values && `From the table of ${inputs.find(other => other.step === input.switch).name}, unless set here.`,
      input.allowed && `Allowed: ${input.allowed}.`,
      input.shared && "Shared with linked processes.",
    ];
    add(box, "small", {}, remarks.filter(Boolean).join(" "));
    this.field.addEventListener("input", () => { this.reach(); this.entered(); });
  }

  entered() {
    this.follows = false;
    for (const control of controls) if (control.switch === this.place) control.set(null);
    update(this);
  }

  // NaN unless the field holds one plain number: "3,829" can be read in two ways.
  get value() {
    const text = this.field.value.trim().replace(/[\u2010-\u2013\u2212]/g, "-");
    return NUMBER.test(text) && Number.isFinite(Number(text)) ? Number(text) : NaN;
  }

  get fault() {
    if (Number.isNaN(this.value)) return "write a number with a decimal point and no unit or separator, such as 1234.5.";
    return rangeFault(this.step, this.value);
  }

  get setting() {
    return this.follows ? null : this.value;
  }

  get changed() {
    return this.setting !== this.built;
  }

  set(setting) {
    this.follows = setting === null;
    this.field.value = setting ?? this.values[controls.find(control => control.place === this.switch).value - 1];
    this.reach();
  }

  // The slider grows to reach a value that was typed.
  reach() {
    if (!this.range || this.fault) return;
    this.ends = [Math.min(this.slider[0], this.value), Math.max(this.slider[1], this.value)];
    [this.range.min, this.range.max] = this.ends;
    this.range.value = this.value;
  }
}

function showQuotes(values) {
  const texts = data.quotes.map((quote, index) => {
    if (!values) return quote.choices.some(([name]) => !name) ? "" : NO_VALUE;  // the mark of a chosen row is no number
    try {
      const x = finite(Number(formulas.quotes[index](values)));
      const full = shown(x, quote.digits, quote.unit, quote.choices, quote.plainFrom);
      const text = quote.terse ? terse(full) : full;
      return quote.operand && text.startsWith("-") ? `(${text})` : text;
    } catch {
      return "undefined";
    }
  });
  for (const { element, built } of quotes) {
    const text = texts[element.dataset.quote];
    if (element.textContent !== text) element.textContent = text;
    element.classList.toggle("changed", text !== built);
  }
}

// What lci would warn of at these values, each with the steps whose numbers it concerns.
function warnings(values) {
  if (!values) return [];
  const slip = c => c.percentage && c.value > 0 && c.value <= 1
    && `${c.name} is set to ${c.value} %. If ${rounded(100 * c.value, 12)} % is meant, write that.`;
  return [
    ...controls.map(c => ({ text: c.changed ? slip(c) : c.doubt, steps: [c.place] })),
    ...data.watches.map((text, index) => ({ text: formulas.watches[index](values) && text, steps: data.watched[index] })),
  ].filter(doubt => doubt.text);
}

// Each warning stands beside its number. One on the first page goes while the values no longer cause it.
function showWarnings(doubts) {
  for (const note of document.querySelectorAll(".warning")) note.remove();
  for (const { text, steps } of doubts) {
    const results = quotes.map(quote => quote.element).filter(element => element.matches("td > *, .line > strong"));
    const places = [
      ...controls.filter(control => steps.includes(control.place)).map(control => control.box),
      ...amounts.filter((_, row) => steps.includes(data.flows[row].step)),
      ...results.filter(element => steps.includes(data.quotes[element.dataset.quote].step)),
    ].map(element => element.closest("tr")?.firstElementChild ?? element.closest(".input, .equation"));
    for (const place of new Set(places)) add(place, "small", { class: "warning" }, `Warning: ${text}`);
  }
  const gone = new Set([...data.watches, ...controls.map(control => control.doubt)]);
  for (const { text } of doubts) gone.delete(text);
  for (const list of document.querySelectorAll("#warnings ul")) {
    for (const item of list.children) item.hidden = gone.has(item.textContent);
    const lead = list.previousElementSibling;
    list.hidden = lead.hidden = lead.previousElementSibling.hidden = [...list.children].every(item => item.hidden);
  }
}

// A source vouches for the value that the document was built with, and for no other.
function showChanges(fault, doubts) {
  const changed = controls.filter(control => control.changed);
  const listed = changed.map(c => `${c.name} = ${c.fault ? c.field.value : terse(shown(c.value, 12, c.step.unit, c.choices))}`);
  const notice = `Changed on this page: ${listed.join("; ")}.`;
  for (const { element, built } of statements) {
    const any = element.dataset.holdsFor === "any";
    const withdrawn = changed.some(control => any || control.place === Number(element.dataset.holdsFor));
    const text = !withdrawn ? built : any ? `${notice} Before that: ${built}` : "Changed on this page.";
    if (element.textContent !== text) element.textContent = text;
    element.classList.toggle("changed", withdrawn);
  }
  byId("changes").textContent = fault ? `No results. ${fault}` : [notice, ...doubts].join(" ");
  byId("changes").hidden = byId("reset").disabled = !changed.length;
}

// The chosen flow over a slider's range, with gaps where values are refused.
function drawCurve(settings, values) {
  const svg = byId("curve");
  svg.replaceChildren();
  if (!values || !swept) return;
  const [low, high] = swept.ends;
  const xs = Array.from({ length: CURVE.points + 1 }, (_, i) => low + (high - low) * i / CURVE.points);
  const runs = xs.map(x => calculate(settings.map((own, i) => (controls[i] === swept ? x : own))).values);
  if (!plottedByChoice) {
    const moves = flow => runs.some(run => run && run[flow.step] !== values[flow.step]);
    byId("plotted").selectedIndex = data.flows.indexOf(data.flows.find(moves) ?? data.flows.at(-1));
  }
  const place = data.flows[byId("plotted").selectedIndex].step;
  const ys = runs.map(run => run?.[place]);
  const known = [values[place], ...ys.filter(y => y !== undefined)];
  const [least, most] = [Math.min(0, ...known), Math.max(0, ...known)];
  const across = x => CURVE.left + (CURVE.right - CURVE.left) * (x - low) / (high - low || 1);
  const up = y => CURVE.bottom - (CURVE.bottom - CURVE.top) * (y - least) / (most - least || 1);
  const path = ys.map((y, i) => (y === undefined ? "" : `${ys[i - 1] === undefined ? "M" : "L"}${across(xs[i])},${up(y)}`));
  const label = (x, y, anchor, text) => add(svg, "text", { x, y, "text-anchor": anchor }, text);
  add(svg, "path", { class: "axis", d: `M${CURVE.left},${CURVE.top}V${CURVE.bottom}H${CURVE.right}` });
  add(svg, "path", { class: "flow", d: path.join("") });
  add(svg, "circle", { cx: across(swept.value), cy: up(values[place]), r: 4.5 });
  label(CURVE.left - 7, CURVE.top + 4, "end", rounded(most, 3));
  label(CURVE.left - 7, (CURVE.top + CURVE.bottom) / 2, "end", data.steps[place].unit);
  label(CURVE.left - 7, CURVE.bottom, "end", rounded(least, 3));
  label(CURVE.left, CURVE.bottom + 14, "start", rounded(low, 4));
  label(CURVE.right, CURVE.bottom + 14, "end", rounded(high, 4));
  label((CURVE.left + CURVE.right) / 2, CURVE.bottom + 28, "middle", withUnit(swept.name, swept.step.unit && `(${swept.step.unit})`));
}

function update(touched) {
  if (touched?.range) swept = touched;
  const settings = controls.map(control => control.setting);
  const wrong = controls.find(control => control.fault);
  const { values, fault } = wrong ? { fault: `${wrong.name}: ${wrong.fault}` } : calculate(settings);
  for (const control of controls) control.field.setAttribute("aria-invalid", Boolean(control.fault));
  const doubts = warnings(values);
  byId("refusal").textContent = fault ?? "";
  byId("scenario").selectedIndex = 1 + scenarios.findIndex(own => own.every((x, i) => x === settings[i]));
  const isPlain = x => !x || (Math.abs(x) >= PLAIN_FROM && Math.abs(x) < NEVER_PLAIN);
  const plainFrom = data.flows.every(flow => isPlain(values?.[flow.step])) ? PLAIN_FROM : NEVER_PLAIN;
  data.flows.forEach((flow, row) => {
    amounts[row].textContent = values ? shown(values[flow.step], 4, data.steps[flow.step].unit, [], plainFrom) : NO_VALUE;
  });
  showQuotes(values);
  showWarnings(doubts);
  showChanges(fault, doubts.map(doubt => `Warning: ${doubt.text}`));
  drawCurve(settings, values);
}

function setAll(settings) {
  controls.forEach((control, index) => control.set(settings ? settings[index] : control.built));
  update();
}

const asBuilt = selector => [...document.querySelectorAll(selector)].map(element => ({ element, built: element.textContent }));
const quotes = asBuilt("[data-quote]");
const statements = asBuilt("[data-holds-for]");
const scenarios = data.allScenarios.map(scenario => [...scenario.values, ...scenario.columns]);
const controls = inputs.map(input => new Control(input));
const amounts = data.flows.map((flow, index) => {
  if (flow.side !== data.flows[index - 1]?.side) {
    add(add(byId("amounts"), "tr"), "th", { class: "group", colspan: 2 }, SIDES[flow.side]);
  }
  const row = add(byId("amounts"), "tr");
  add(row, "td", {}, flow.label);
  add(byId("plotted"), "option", {}, flow.label);
  return add(row, "td", { class: "number" });
});
let swept = controls.find(control => control.range && control.featured) ?? controls.find(control => control.range);
let plottedByChoice = false;

for (const name of ["(none)", ...data.allScenarios.map(scenario => scenario.name)]) add(byId("scenario"), "option", {}, name);
byId("scenario").addEventListener("change", event => setAll(scenarios[event.target.selectedIndex - 1]));
byId("plotted").addEventListener("change", () => { plottedByChoice = true; update(); });
byId("reset").addEventListener("click", () => setAll());
byId("scenario-choice").hidden = !data.allScenarios.length;
byId("chart").hidden = !swept;
byId("others").hidden = controls.every(control => control.featured);
if (!controls.some(control => control.featured)) {
  byId("others").open = true;
  byId("others").firstElementChild.textContent = "Input parameters";
}
setAll();
byId("calculator").hidden = false;
document.body.classList.add("calculating");
