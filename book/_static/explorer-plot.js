// The explorer's axes and marks, as SVG text. A point is [x, y] in the units of its plot.
(window.LFRPS_EXPLORER ??= {}).plot = (() => {
  "use strict";
  const MARGIN = { left: 46, right: 8, top: 8, bottom: 20 }; // pixels

  const steps = (count, item) => Array.from({ length: count }, (_, i) => item(i));

  // An axis from 0 to a round number at or above every height, in at most four steps.
  function axisAbove(heights) {
    const peak = Math.max(0.01, ...heights) * (1 - 1e-9);
    const decade = 10 ** Math.floor(Math.log10(peak / 4));
    const step = decade * [1, 2, 2.5, 5, 10].find((k) => 4 * k * decade >= peak);
    const ticks = steps(Math.ceil(peak / step) + 1, (i) => i * step);
    return { ticks, end: ticks.at(-1) };
  }

  // The means of drawing in `svg` at its present size. Each axis runs from 0 to its `end`.
  function frame(svg, across, up) {
    const { width, height } = svg.getBoundingClientRect();
    const xScale = (width - MARGIN.left - MARGIN.right) / across.end;
    const yScale = (height - MARGIN.top - MARGIN.bottom) / up.end;
    const left = (x) => MARGIN.left + xScale * x;
    const top = (y) => height - MARGIN.bottom - yScale * y;
    const pixels = (points) => points.map(([x, y]) => [left(x), top(y)]).join(" ");
    const line = (kind, points) => `<polyline class="${kind}" points="${pixels(points)}"/>`;
    const text = (kind, x, y, words) => `<text class="${kind}" x="${x}" y="${y}">${words}</text>`;
    const round = (tick) => +tick.toPrecision(3);
    return {
      line,
      path: (kind, pieces) =>
        `<path class="${kind}" d="${pieces.map((points) => `M${pixels(points)}`).join("")}"/>`,
      dot: (kind, [x, y], radius) =>
        `<circle class="${kind}" cx="${left(x)}" cy="${top(y)}" r="${radius}"/>`,
      label: (kind, [x, y], words) => text(kind, left(x), top(y), words),
      pointUnder({ clientX, clientY }) {
        const box = svg.getBoundingClientRect();
        return [(clientX - box.left - left(0)) / xScale, (top(0) - clientY + box.top) / yScale];
      },
      axes: [
        ...up.ticks.map((y) => line("rule", [[0, y], [across.end, y]])),
        ...up.ticks.map((y) => text("y", left(0) - 5, top(y), round(y))),
        ...across.ticks.map((x) => text("x", left(x), height - 8, round(x))),
      ].join(""),
    };
  }

  // Draw each of `lines`, a list of points under the name of its class.
  function drawLines(svg, across, lines) {
    const heights = Object.values(lines).flatMap((points) => points.map(([, y]) => y));
    const { axes, line } = frame(svg, across, axisAbove(heights));
    svg.innerHTML = axes + Object.entries(lines).map((entry) => line(...entry)).join("");
  }

  // Draw a bar up to each point.
  function drawBars(svg, across, points) {
    const { axes, line } = frame(svg, across, axisAbove(points.map(([, y]) => y)));
    const bar = ([x, y]) => line("bar", [[x - 0.4, 0], [x - 0.4, y], [x + 0.4, y], [x + 0.4, 0]]);
    svg.innerHTML = axes + points.map(bar).join("");
  }

  return { steps, frame, drawLines, drawBars };
})();
