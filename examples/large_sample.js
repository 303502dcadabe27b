// The large-sample method (Appendix C) in JavaScript, speaking censlope's line protocol:
//
//   censlope check --port "node examples/large_sample.js"
//
// It follows the equations, not the listing line by line, and passes all the same.
"use strict";

const sum = (values) => values.reduce((total, value) => total + value, 0);

// Of a table of pair scores: the sum of squared row totals, and the sum of squares.
function moments(points, score) {
  const table = points.map((p) => points.map((q) => score(p, q)));
  return [sum(table.map((row) => sum(row) ** 2)), sum(table.map((row) => sum(row.map(Math.abs))))];
}

// Daniels' variance (3.4.2) of S at slope b.
function variance(points, b) {
  const n = points.length;
  const residual = (p) => p.y - b * p.x;
  const above = (p, q) => // Definition 3.2.2
    q.delta === 1 && (p.delta === 1 ? residual(p) > residual(q) : residual(p) >= residual(q));
  const [etaRows, eta] = moments(points, (p, q) => above(p, q) - above(q, p));
  const [chiRows, chi] = moments(points, (p, q) => Math.sign(p.x - q.x));
  return ((etaRows - eta) * (chiRows - chi)) / (n * (n - 1) * (n - 2)) + (eta * chi) / (2 * n * (n - 1));
}

function largeSample({ x, y, delta, z, log10 }) {
  const points = x.map((_, i) => ({ x: x[i], y: log10 ? Math.log10(y[i]) : y[i], delta: delta[i] }));
  const pairs = points.flatMap((p) => points.filter((q) => p.x > q.x).map((q) => [p, q]));
  const steps = pairs
    .map(([p, q]) => ({ b: (p.y - q.y) / (p.x - q.x), fall: p.delta + q.delta })) // (3.2.9), (3.2.10)
    .sort((one, other) => one.b - other.b);

  const s = [sum(pairs.map(([, q]) => q.delta))];
  for (const step of steps) s.push(s.at(-1) - step.fall); // (3.2.15)

  // Gap k has k slopes below it. Equal slopes have no gap between them.
  const edges = [-Infinity, ...steps.map((step) => step.b), Infinity];
  const gaps = s.map((value, k) => ({ s: value, from: edges[k], to: edges[k + 1] })).filter((g) => g.from < g.to);
  const inside = ({ from, to }) => (from === -Infinity ? to - 1 : to === Infinity ? from + 1 : (from + to) / 2);
  const rejected = (gap) => Math.abs(gap.s) > z * Math.sqrt(variance(points, inside(gap)));

  const upward = gaps.filter((gap) => gap.s < 0);
  const downward = gaps.filter((gap) => gap.s > 0).reverse();
  if (upward.length === 0 || downward.length === 0) return { error: "S never changes sign" };
  return {
    estimate: (downward[0].to + upward[0].from) / 2, // Definition 3.2.7
    low: downward.find(rejected)?.to ?? "-inf",
    high: upward.find(rejected)?.from ?? "inf",
    slopes: steps.map((step) => step.b),
    s,
  };
}

require("node:readline")
  .createInterface({ input: process.stdin })
  .on("line", (line) => {
    const given = JSON.parse(line);
    const answer = given.program === "large_sample" ? largeSample(given) : { skip: "only Appendix C" };
    console.log(JSON.stringify(answer));
  });
