// The explorer's distributions. A model is { series, a, b, theta, m }.
(window.LFRPS_EXPLORER ??= {}).laws = (() => {
  "use strict";
  const { abs, exp, expm1, log, log1p, max, min } = Math;

  // The logarithms of log(1 + y) / y and of (exp(y) - 1) / y, which are both 0 at y = 0.
  const logLogrel = (y) => (y ? log(log1p(y) / y) : 0);
  const logExprel = (y) => (y ? max(y, 0) + log(-expm1(-abs(y)) / abs(y)) : 0);

  const factorial = (n) => (n ? n * factorial(n - 1) : 1);
  const choose = (m, n) => (n ? (choose(m, n - 1) * max(m - n + 1, 0)) / n : 1);

  // With C scaled so that its first coefficient is 1, `terms` gives the value log(C(u) / u),
  // the slope log C'(u) and the bend u C''(u) / C'(u). `coefficient` gives that of uⁿ.
  const SERIES = {
    lfrg: {
      coefficient: () => 1,
      terms: (u) => ({ value: -log1p(-u), slope: -2 * log1p(-u), bend: 2 * (u / (1 - u)) }),
    },
    lfrl: {
      coefficient: (n) => 1 / n,
      terms: (u) => ({ value: logLogrel(-u), slope: -log1p(-u), bend: u / (1 - u) }),
    },
    lfrp: {
      coefficient: (n) => 1 / factorial(n),
      terms: (u) => ({ value: logExprel(u), slope: u, bend: u }),
    },
    lfrb: {
      coefficient: (n, m) => choose(m, n) / m,
      terms: (u, m) => ({
        value: logLogrel(u) + logExprel(m * log1p(u)),
        slope: (m - 1) * log1p(u),
        bend: ((m - 1) * u) / (1 + u),
      }),
    },
    twenty: {
      coefficient: (n) => (n === 1 || n === 20 ? 1 : 0),
      terms: (u) => ({
        value: log1p(u ** 19),
        slope: log1p(20 * u ** 19),
        bend: (380 * u ** 19) / (1 + 20 * u ** 19),
      }),
    },
  };

  const cumulative = ({ a, b }, x) => x * (a + (b * x) / 2);

  function evaluate(model, x) {
    const { series, a, b, theta, m } = model;
    const H = cumulative(model, x);
    const { value, slope } = series.terms(theta * exp(-H), m);
    const norm = series.terms(theta, m).value;
    const logDensity = log(a + b * x) + slope - norm - H;
    return {
      logDensity,
      density: exp(logDensity),
      survival: exp(value - norm - H),
      hazard: (a + b * x) * exp(slope - value),
      partHazard: a + b * x,
      survivorsParts: exp(slope - value), // E(N | X > x)
    };
  }

  // P(N = n), for θ ≥ 0.
  const chanceOfParts = ({ series, theta, m }, n) =>
    series.coefficient(n, m) * exp(log(theta ** (n - 1)) - series.terms(theta, m).value);

  // As lfrps.hazard_shape: follow the sign of the hazard's slope until θ exp(-H) is negligible.
  function shape(model, upto = Infinity) {
    const { series, a, b, theta, m } = model;
    const ratio = ({ value, slope }) => exp(slope - value); // the hazard over a + bx
    const end = min(30 + log1p(abs(theta)), upto < Infinity ? cumulative(model, upto) : upto);
    const runs = [];
    const add = (run) => runs.at(-1) === run || runs.push(run);
    const start = min(1e-11 / max(1, ratio(series.terms(theta, m))), end / 2);
    for (let H = max(start, 1e-100); H < end; H *= 1.01) {
      const terms = series.terms(theta * exp(-H), m);
      const slope = (b && b / (a * a + 2 * b * H)) + (ratio(terms) - 1 - terms.bend);
      if (abs(slope) > 1e-11 * ratio(terms)) add(slope > 0 ? "increasing" : "decreasing");
    }
    if (b > 0 && upto === Infinity) add("increasing");
    const name = runs.join("-") || "constant";
    if (name === "decreasing-increasing") return "bathtub";
    return name === "increasing-decreasing" ? "upside-down bathtub" : name;
  }

  return { SERIES, evaluate, chanceOfParts, shape };
})();
