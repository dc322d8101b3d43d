// The explorer's second view: a map of LFRG's likelihood, and the path EM takes across it.
document.addEventListener("DOMContentLoaded", () => {
  "use strict";
  const root = document.getElementById("ridge");
  if (!root) return;

  const { simulate, loglik, withBestB, climb } = window.LFRPS_EXPLORER.fitting;
  const { steps, frame } = window.LFRPS_EXPLORER.plot;
  const { contour } = window.LFRPS_EXPLORER;
  const part = (name) => document.getElementById(`ridge-${name}`);

  const TRUTH = { a: 0.3, b: 0.3, theta: 0.6 };
  const times = simulate(TRUTH, 150, 2025);
  const top = climb(times, TRUTH, 1e-9).at(-1);
  const topLoglik = loglik(times, top);
  const depthOf = (point) => Math.max(0, topLoglik - loglik(times, point));

  // ---- The map

  const AXIS = { end: 1, ticks: steps(6, (i) => i / 5) };
  const LEVELS = [
    { depth: 32, labelTheta: 0.6 },
    { depth: 8, labelTheta: 0.5 },
    { depth: 2, labelTheta: 0.36 },
    { depth: 0.5, labelTheta: 0.45 },
  ];
  const SLOW_STEPS = 10; // iterations that are shown one by one
  const DOT_EVERY = 100; // iterations, after those
  const place = ({ a, theta }) => [a, theta];

  // The nodes crowd towards a = 0 and θ = 1, where the ridge is narrowest.
  async function survey() {
    const crowded = steps(71, (i) => (i / 70) ** 1.6);
    const rows = [];
    for (const gap of crowded) {
      await new Promise((resume) => setTimeout(resume)); // let the page answer between rows
      const theta = 0.999 * (1 - gap);
      const node = (a) => ({ x: a, y: theta, depth: depthOf(withBestB(times, { a, theta })) });
      rows.unshift(crowded.map(node));
    }
    return LEVELS.map(({ depth, labelTheta }) => {
      const { patches, edges } = contour(rows, depth);
      const near = edges.flat().filter(([, theta]) => Math.abs(theta - labelTheta) < 0.015);
      const [rightmost] = near.sort(([first], [second]) => second - first);
      return { depth, patches, edges, labelAt: rightmost };
    });
  }

  let contours = [];
  let pen;
  let walked = []; // the part of EM's path on show

  function drawMap() {
    pen = frame(part("map"), AXIS, AXIS);
    part("map").innerHTML = [
      pen.axes,
      ...contours.map(({ patches }) => pen.path("band", patches)),
      ...contours.map(({ edges }) => pen.path("contour", edges)),
      ...contours.map(({ labelAt, depth }) => pen.label("depth", labelAt, depth)),
      '<g id="ridge-walk"></g>',
      pen.label("summit", place(top), "+"),
    ].join("");
    drawWalk();
  }

  function drawWalk() {
    if (!walked.length) return;
    const points = walked.map(place);
    const dotted = points.filter((_, i) => i <= SLOW_STEPS || i % DOT_EVERY === 0);
    part("walk").innerHTML = [
      pen.line("trail", points),
      ...dotted.map((point) => pen.dot("step", point, 2.5)),
      pen.dot("start", points[0], 6),
      pen.dot("walker", points.at(-1), 5),
    ].join("");
  }

  // ---- The table

  function fillRow(name, point, iteration) {
    const cell = (kind, value, digits) => {
      if (value === undefined) return "<td>–</td>";
      const shown = value.toFixed(digits).replace("-", "−");
      return `<td><data class="${kind}" value="${value}">${shown}</data></td>`;
    };
    part(name).innerHTML = [
      part(name).querySelector("th").outerHTML,
      cell("iteration", iteration, 0),
      ...["a", "b", "theta"].map((parameter) => cell(parameter, point?.[parameter], 3)),
      cell("loglik", point && loglik(times, point), 4),
    ].join("");
  }

  // ---- Running EM

  const PACE = { slow: 4, fast: 250 }; // iterations a second
  let animation;

  function iterationAfter(seconds) {
    const fastSeconds = seconds - SLOW_STEPS / PACE.slow;
    return Math.floor(fastSeconds < 0 ? seconds * PACE.slow : SLOW_STEPS + fastSeconds * PACE.fast);
  }

  function verdict(path) {
    const end = path.at(-1);
    const depth = depthOf(end);
    const gap = depth < 0.0001 ? "less than 0.0001" : depth.toFixed(4);
    return (
      `EM stopped at iteration ${path.length - 1}, with θ = ${end.theta.toFixed(3)} and a ` +
      `log-likelihood ${gap} below the top.`
    );
  }

  function play(path) {
    const last = path.length - 1;
    const still = matchMedia("(prefers-reduced-motion: reduce)").matches;
    const began = performance.now();
    function advance() {
      const due = still ? last : iterationAfter((performance.now() - began) / 1000);
      const iteration = Math.min(due, last);
      walked = path.slice(0, iteration + 1);
      drawWalk();
      fillRow("now", path[iteration], iteration);
      if (iteration < last) animation = requestAnimationFrame(advance);
      else part("status").textContent = verdict(path);
    }
    cancelAnimationFrame(animation);
    fillRow("start", path[0], 0);
    part("status").textContent = "EM is climbing.";
    advance();
  }

  // ---- The controls. The number boxes hold the start, and their limits.

  const BOXES = { a: part("a"), θ: part("theta") };

  function start() {
    const faults = [];
    for (const [label, box] of Object.entries(BOXES)) {
      box.setAttribute("aria-invalid", !box.validity.valid);
      if (!box.validity.valid) faults.push(`${label} must be from ${box.min} to ${box.max}.`);
    }
    part("error").textContent = faults.join(" ");
    if (faults.length) return;
    const chosen = { a: part("a").valueAsNumber, theta: part("theta").valueAsNumber };
    play(climb(times, withBestB(times, chosen)));
  }

  part("form").addEventListener("submit", (event) => {
    event.preventDefault();
    start();
  });
  part("map").addEventListener("click", (event) => {
    const put = (box, value) => {
      box.value = +Math.min(Math.max(value, box.min), box.max).toFixed(2);
    };
    const [a, theta] = pen.pointUnder(event);
    put(part("a"), a);
    put(part("theta"), theta);
    start();
  });

  part("sample").textContent = times.join(", ");
  fillRow("start");
  fillRow("now");
  fillRow("top", top);
  root.hidden = false;
  drawMap();
  new ResizeObserver(drawMap).observe(part("map").parentNode);
  survey().then((surveyed) => {
    contours = surveyed;
    drawMap();
  });
});
