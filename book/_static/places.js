// Finding a numbered thing: the search puts it first, and a link to it opens any fold around it.
(() => {
  "use strict";

  const SHORT = { eq: "equation", eqn: "equation", fig: "figure", tab: "table", thm: "theorem",
    prop: "proposition", sec: "section", app: "appendix", ex: "exercise", ch: "chapter" };

  // "Eq. 14", "equation (14)" and "(14)" all give "equation 14".
  function spelling(text) {
    const words = text.replace(/^\s*\(/, "equation (").toLowerCase().match(/[a-z]+|\d+/g) ?? [];
    return words.map((word) => SHORT[word] ?? word).join(" ");
  }

  // Sphinx's search ignores short numbers, so the place that was asked for is added to its results.
  function extendSearch() {
    const performSearch = Search._performSearch;
    Search._performSearch = (query, ...terms) => {
      const results = performSearch(query, ...terms);
      const label = Object.keys(LFRPS_PLACES).find((name) => spelling(name) === spelling(query));
      const [page, anchor] = (LFRPS_PLACES[label] ?? "").split("#");
      const { docnames, titles, filenames } = Search._index;
      const file = docnames.indexOf(`notebooks/${page}`);
      if (file >= 0) {  // the last result is shown first
        const title = `${label}, in Chapter ${titles[file]}`;
        results.push([docnames[file], title, anchor && `#${anchor}`, null, 100, filenames[file]]);
      }
      return results;
    };
  }

  function reveal() {
    const target = document.getElementById(decodeURIComponent(location.hash.slice(1)));
    if (!target) return;
    for (let node = target; node; node = node.parentElement) {
      if (node.matches("details")) node.open = true;
    }
    if (target.matches(".lfrps-verdicts")) {
      target.querySelectorAll("details").forEach((fold) => (fold.open = true));
    }
    target.scrollIntoView({ behavior: "instant" });
  }

  document.addEventListener("DOMContentLoaded", () => typeof Search === "object" && extendSearch());
  addEventListener("hashchange", reveal);
  addEventListener("load", () => {
    reveal();
    window.MathJax?.startup?.promise?.then(reveal);  // typesetting moves the target
  });
})();
