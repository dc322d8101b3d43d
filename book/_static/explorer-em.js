// Fitting LFRG to a list of lifetimes. A point is { a, b, theta }.
(window.LFRPS_EXPLORER ??= {}).fitting = (() => {
  "use strict";
  const { abs, exp, log, log1p, sqrt } = Math;
  const TOLERANCE = 1e-5; // the paper's
  const MOST_ITERATIONS = 100000;

  const cumulative = (a, b, x) => x * (a + (b * x) / 2);
  const sum = (times, term) => times.reduce((total, x, i) => total + term(x, i), 0);

  // Lifetimes by inversion of the survival, from the Park-Miller generator.
  function simulate({ a, b, theta }, size, seed) {
    const MODULUS = 2 ** 31 - 1;
    let state = seed;
    return Array.from({ length: size }, () => {
      state = (state * 48271) % MODULUS;
      const H = log(theta + ((1 - theta) * MODULUS) / state);
      return (2 * H) / (a + sqrt(a * a + 2 * b * H));
    });
  }

  const loglik = (times, { a, b, theta }) =>
    times.length * log1p(-theta) +
    sum(times, (x) => {
      const H = cumulative(a, b, x);
      return log((a + b * x) / (1 - theta * exp(-H)) ** 2) - H;
    });

  // Where `equation` falls through 0 in [0, bound], by Newton's method within a bracket.
  // A negative root is taken as 0.
  function root(equation, bound) {
    let [low, high] = [1e-16 * bound, 2 * bound];
    if (equation(low).value <= 0) return 0;
    let guess = bound / 2;
    while (high - low > 1e-15 * bound) {
      const { value, slope } = equation(guess);
      const next = guess - value / slope;
      if (abs(next - guess) < 1e-10 * guess) return next;
      if (value > 0) low = guess;
      else high = guess;
      guess = low < next && next < high ? next : (low + high) / 2;
    }
    return guess;
  }

  // The point with this a and θ whose b ≥ 0 has the highest likelihood.
  function withBestB(times, { a, theta }) {
    function score(b) {
      let [value, slope] = [0, 0];
      for (const x of times) {
        const u = theta * exp(-cumulative(a, b, x));
        const [share, exposure] = [x / (a + b * x), (x * x) / 2];
        value += share - (exposure * (1 + u)) / (1 - u);
        slope += 2 * u * (exposure / (1 - u)) ** 2 - share * share;
      }
      return { value, slope };
    }
    return { a, b: root(score, times.length / sum(times, (x) => (x * x) / 2)), theta };
  }

  // The E-step: E(N | X = x) for each lifetime.
  const expectedParts = (times, { a, b, theta }) =>
    times.map((x) => {
      const u = theta * exp(-cumulative(a, b, x));
      return (1 + u) / (1 - u);
    });

  // The M-step, as lfrps.em.m_step: a and b are each solved for with the other at its old value.
  function maximise(times, parts, old) {
    const exposureA = sum(times, (x, i) => parts[i] * x);
    const exposureB = sum(times, (x, i) => (parts[i] * x * x) / 2);
    const solve = (share, exposure) => {
      const equation = (rate) => ({
        value: sum(times, (x) => share(rate, x)) - exposure,
        slope: -sum(times, (x) => share(rate, x) ** 2),
      });
      return root(equation, times.length / exposure);
    };
    const a = solve((rate, x) => 1 / (rate + old.b * x), exposureA);
    const b = solve((rate, x) => x / (old.a + rate * x), exposureB);
    const theta = 1 - times.length / sum(times, (x, i) => parts[i]);
    // The two moves together can overshoot, and then half of each is taken.
    const gain =
      sum(times, (x) => log((a + b * x) / (old.a + old.b * x))) -
      exposureA * (a - old.a) -
      exposureB * (b - old.b);
    return gain < -1e-10 ? { a: (old.a + a) / 2, b: (old.b + b) / 2, theta } : { a, b, theta };
  }

  // The start and every step of EM, until no parameter moves by `tolerance`.
  function climb(times, start, tolerance = TOLERANCE) {
    const path = [start];
    while (path.length <= MOST_ITERATIONS) {
      const old = path.at(-1);
      const next = maximise(times, expectedParts(times, old), old);
      path.push(next);
      if (Object.keys(next).every((name) => abs(next[name] - old[name]) < tolerance)) break;
    }
    return path;
  }

  return { simulate, loglik, withBestB, climb };
})();
