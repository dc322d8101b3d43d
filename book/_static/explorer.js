// The explorer's first view and its controls. Time is in years, except in the log-likelihood.
document.addEventListener("DOMContentLoaded", () => {
  "use strict";
  const root = document.getElementById("explorer");
  if (!root) return;

  const { SERIES, evaluate, chanceOfParts, shape } = window.LFRPS_EXPLORER.laws;
  const { steps, drawLines, drawBars } = window.LFRPS_EXPLORER.plot;
  const { expm1, log, log1p } = Math;
  const YEAR = 365.25; // days
  const SPAN = 6; // years plotted
  const BIN = 0.75; // years to a bar of the histogram
  const BARS = 20; // values of N plotted
  const LARGEST = 1000; // of any parameter typed in

  // ---- What is plotted

  const { days, fits } = window.LFRPS_DATA;
  const years = days.map((day) => day / YEAR).sort((x, y) => x - y);
  const n = years.length;
  const AGES = { end: SPAN, ticks: steps(SPAN + 1, (year) => year) };
  const COUNTS = { end: BARS + 0.5, ticks: [1, 5, 10, 15, BARS] };
  const GRID = steps(401, (i) => SPAN * (i / 400) ** 2); // closest near 0, where spikes occur
  const OBSERVED = {
    density: steps(SPAN / BIN, (i) => {
      const height = years.filter((x) => Math.floor(x / BIN) === i).length / n / BIN;
      return [[i * BIN, 0], [i * BIN, height], [(i + 1) * BIN, height], [(i + 1) * BIN, 0]];
    }).flat(),
    survival: [[0, 1], ...years.flatMap((x, i) => [[x, 1 - i / n], [x, 1 - (i + 1) / n]])],
  };

  // ---- The range of each parameter

  // A slider runs over `span` and stands for `value(position)`; `position` is the inverse.
  const linear = (...span) => ({ span, value: (t) => t, position: (v) => v });
  const RATE = { span: [0, 1.5, 0.01], value: (t) => t * t, position: Math.sqrt };
  const BELOW_ONE = {
    slider: { span: [-4, 5, 0.05], value: (t) => -expm1(-t), position: (v) => -log1p(-v) },
    rule: "less than 1",
    admits: (theta) => theta < 1,
  };
  const THETA = {
    lfrg: BELOW_ONE,
    lfrl: BELOW_ONE,
    lfrp: {
      slider: linear(-15, 15, 0.1),
      rule: `at least −${LARGEST}`,
      admits: (theta) => theta >= -LARGEST,
    },
    lfrb: {
      slider: { span: [-3, 3, 0.05], value: expm1, position: log1p },
      rule: "greater than −1",
      admits: (theta) => theta > -1,
    },
    twenty: { slider: linear(0, 2, 0.01), rule: "0 or more", admits: (theta) => theta >= 0 },
  };

  // ---- The controls. The number boxes hold the state, and the sliders follow them.

  const PRESETS = {
    constant: { series: "lfrg", a: 0.3, b: 0, theta: 0 },
    increasing: { series: "lfrp", a: 0.1, b: 0.2, theta: 1 },
    decreasing: { series: "lfrl", a: 0.3, b: 0, theta: 0.9 },
    bathtub: { series: "lfrg", a: 0.2, b: 0.08, theta: 0.85 },
    hump: { series: "lfrg", a: 0, b: 0.05, theta: 0.98 },
    wave: { series: "twenty", a: 0, b: 0.2, theta: 1 },
  };
  const HUMP =
    "No member of the class is an upside-down bathtub on the whole axis: this hazard rises " +
    "again beyond the plot.";
  const FOUND = {
    interior: "This is the maximum likelihood fit.",
    boundary: "This is the maximum likelihood fit. It lies on a boundary, with an estimate of 0.",
    limit:
      "This series has no best fit: the likelihood keeps rising as θ runs to the end of its " +
      "range. You see where the search stopped, far beyond the ends of the sliders.",
  };
  const LABELS = { a: "a", b: "b", theta: "θ", m: "m" };
  const NAMES = Object.keys(LABELS);
  const part = (name) => document.getElementById(`explorer-${name}`);
  const chosen = () => SERIES[part("series").value];
  const range = () => THETA[part("series").value];
  const scale = (name) => ({ theta: range().slider, m: linear(1, 30, 1) })[name] ?? RATE;

  // The names of the boxes at fault and what is wrong, or nothing.
  function fault({ series, ...values }) {
    const { admits, rule } = range();
    for (const name of NAMES) {
      if (name === "m" && series !== SERIES.lfrb) continue;
      const value = values[name];
      const must = (what) => [[name], `${LABELS[name]} must be ${what}.`];
      if (!Number.isFinite(value)) return must("a number");
      if (name === "theta" && !admits(value)) return must(`${rule} for this series`);
      if (name === "m" && (value < 1 || value % 1)) return must("a whole number, 1 or more");
      if (name !== "theta" && value < 0) return must("0 or more");
      if (value > LARGEST) return must(`at most ${LARGEST} in the explorer`);
    }
    if (values.a + values.b === 0) return [["a", "b"], "a and b cannot both be 0."];
  }

  // Draw every plot of `model`, or empty axes if there is none.
  function drawPlots(model) {
    const values = model ? GRID.map((age) => ({ age, ...evaluate(model, age) })) : [];
    const curve = (name) => values.map((value) => [value.age, value[name]]);
    for (const [name, data] of Object.entries(OBSERVED)) {
      const observed = part("overlay").checked ? data : [];
      drawLines(part(name), AGES, { observed, curve: curve(name) });
    }

    const noParts = model?.theta < 0;
    part("mechanism").hidden = part("hazard-key").hidden = noParts;
    part("no-parts").hidden = !noParts;
    const onePart = noParts ? [] : curve("partHazard");
    drawLines(part("hazard"), AGES, { curve: curve("hazard"), "one-part": onePart });
    if (noParts) return;

    drawLines(part("survivors"), AGES, { curve: curve("survivorsParts") });
    const bars = model ? steps(BARS, (i) => [i + 1, chanceOfParts(model, i + 1)]) : [];
    drawBars(part("parts"), COUNTS, bars);
    const beyond = bars.reduce((rest, [, chance]) => rest - chance, 1);
    const size = beyond < 0.001 ? "< 0.001" : `= ${beyond.toFixed(3)}`;
    part("beyond").textContent = model ? `Beyond the last bar: P(N > ${BARS}) ${size}` : "";
  }

  function draw() {
    const model = { series: chosen() };
    for (const name of NAMES) model[name] = part(name).valueAsNumber;
    const [wrong, message] = fault(model) ?? [[], ""];
    for (const name of NAMES) part(name).setAttribute("aria-invalid", wrong.includes(name));
    part("error").textContent = message;

    drawPlots(message ? null : model);
    if (message) {
      part("shape").textContent = part("loglik").textContent = "–";
      part("window").textContent = part("loglik").value = "";
      return;
    }
    const [whole, shown] = [shape(model), shape(model, SPAN)];
    part("shape").textContent = whole;
    part("window").textContent = shown === whole ? "" : `(${shown} in the ${SPAN} years shown)`;
    const loglik = years.reduce((sum, x) => sum + evaluate(model, x).logDensity - log(YEAR), 0);
    part("loglik").value = loglik;
    part("loglik").textContent = loglik.toFixed(3).replace("-", "−");
  }

  // Put `values` in their boxes, bring the sliders into line, and draw.
  function update(values = {}, note = "") {
    for (const [name, value] of Object.entries(values)) part(name).value = value;
    for (const name of NAMES) {
      const slider = part(`${name}-slider`);
      const { span, position } = scale(name);
      [slider.min, slider.max, slider.step] = span;
      const at = position(part(name).valueAsNumber);
      if (Number.isFinite(at)) slider.value = at;
      slider.setAttribute("aria-valuetext", part(name).value);
    }
    part("m-row").hidden = chosen() !== SERIES.lfrb;
    part("note").textContent = note;
    draw();
  }

  for (const name of NAMES) {
    part(name).addEventListener("input", () => update());
    part(`${name}-slider`).addEventListener("input", ({ target }) => {
      update({ [name]: +scale(name).value(target.valueAsNumber).toFixed(4) });
    });
  }
  part("series").addEventListener("change", () => {
    if (range().admits(part("theta").valueAsNumber)) update();
    else update({ theta: 0 }, `θ is back at 0: for this series it must be ${range().rule}.`);
  });
  for (const button of root.querySelectorAll("[data-preset]")) {
    const { preset } = button.dataset;
    button.addEventListener("click", () => update(PRESETS[preset], preset === "hump" ? HUMP : ""));
  }
  part("fit").addEventListener("click", () => {
    const { a, b, theta, m, status } = fits[part("series").value];
    const round = (value, digits) => +value.toPrecision(digits);
    const values = { a: round(a * YEAR, 6), b: round(b * YEAR ** 2, 6), theta: round(theta, 4) };
    if (m) values.m = m;
    update(values, FOUND[status] + (m ? ` Here m is held at ${m}.` : ""));
  });
  part("overlay").addEventListener("change", draw);

  root.hidden = false;
  update(PRESETS.bathtub);
  new ResizeObserver(draw).observe(part("hazard").parentNode);
});
