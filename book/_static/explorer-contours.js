// Contours of a surface, given as rows of nodes { x, y, depth }.
(window.LFRPS_EXPLORER ??= {}).contour = (rows, level) => {
  "use strict";
  const inside = (node) => node.depth < level;

  // Near a summit it is the square root of the depth that grows in step with distance.
  function crossing(from, to) {
    const [start, end, wanted] = [from.depth, to.depth, level].map(Math.sqrt);
    const share = (wanted - start) / (end - start);
    return [from.x + share * (to.x - from.x), from.y + share * (to.y - from.y)];
  }

  const patches = []; // polygons that together cover all that is less deep than `level`
  const edges = []; // the segments of its outline
  function cut(...corners) {
    const [patch, edge] = [[], []];
    corners.forEach((corner, i) => {
      const next = corners[(i + 1) % corners.length];
      if (inside(corner)) patch.push([corner.x, corner.y]);
      if (inside(corner) === inside(next)) return;
      edge.push(crossing(corner, next));
      patch.push(edge.at(-1));
    });
    if (patch.length) patches.push(patch);
    if (edge.length) edges.push(edge);
  }

  // Each cell is halved along its falling diagonal, the way the likelihood's ridge runs.
  rows.slice(1).forEach((upper, row) => {
    const lower = rows[row];
    for (let right = 1; right < upper.length; right++) {
      const left = right - 1;
      cut(lower[left], lower[right], upper[left]);
      cut(lower[right], upper[right], upper[left]);
    }
  });
  return { patches, edges };
};
