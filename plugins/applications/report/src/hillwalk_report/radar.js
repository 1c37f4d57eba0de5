const frames = JSON.parse(document.getElementById("radar-frames").textContent);
const slider = document.getElementById("radar-slider");
const [DISTANCE, OBJECTIVE, AGE] = [0, 1, 2];
const [LEFT, RIGHT, TOP, BOTTOM, TRAIL] = [88, 14, 26, 36, 3];
const written = (number) => number.toLocaleString("en-US", { maximumSignificantDigits: 7 });

function add(parent, tag, attributes, text = "") {
  const element = document.createElementNS(parent.namespaceURI, tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.textContent = text;
  parent.append(element);
}

// Distances share one logarithmic scale for the whole run, with 0 at its foot.
const distances = frames.flatMap((frame) => [...frame.best, ...frame.recent]).map((x) => x[DISTANCE]);
const farthest = distances.reduce((most, each) => Math.max(most, each), 0) || 1;
const unit = 10 ** Math.min(0, Math.ceil(Math.log10(farthest)) - 2);
const logarithmic = {
  ticks: [0, 1, 3, 10, 30, 100, 300, 1e3, 1e4, 1e5, 1e6].map((x) => x * unit).filter((x) => x <= farthest),
  share: (value) => Math.log1p(value / unit) / Math.log1p(farthest / unit),
};

function linear(values) {
  const [low, high] = [Math.min(...values), Math.max(...values)];
  return { ticks: [low, high], share: (value) => (high > low ? (value - low) / (high - low) : 0.5) };
}

function plot(id, list, column, title, order) {
  const svg = document.getElementById(id);
  const { width, height } = svg.viewBox.baseVal;
  const now = Number(slider.value);
  const shown = frames.slice(Math.max(0, now - (column === DISTANCE ? TRAIL : 0)), now + 1);
  const lines = shown.map((frame) => frame[list].map((anchor) => anchor[column]));
  svg.replaceChildren();
  add(svg, "text", { x: 0, y: 14 }, lines.at(-1).length ? title : "No local optimum yet");
  if (!lines.at(-1).length) return;
  const count = Math.max(...frames.map((frame) => frame[list].length));
  const scale = column === DISTANCE ? logarithmic : linear(lines.at(-1));
  const x = (rank) => LEFT + ((rank + 0.5) / count) * (width - LEFT - RIGHT);
  const y = (value) => height - BOTTOM - scale.share(value) * (height - TOP - BOTTOM);
  for (const tick of new Set(scale.ticks)) {
    add(svg, "line", { x1: LEFT, x2: width - RIGHT, y1: y(tick), y2: y(tick), stroke: "#e3e7eb" });
    add(svg, "text", { x: LEFT - 6, y: y(tick) + 4, "text-anchor": "end" }, written(tick));
  }
  for (let rank = 0; rank < count; rank += Math.ceil(count / 12)) {
    add(svg, "text", { x: x(rank), y: height - 20, "text-anchor": "middle" }, rank + 1);
  }
  add(svg, "text", { x: (LEFT + width) / 2, y: height - 4, "text-anchor": "middle" }, order);
  lines.forEach((values, index) => {
    const points = values.map((value, rank) => `${x(rank)},${y(value)}`).join(" ");
    const opacity = index === lines.length - 1 ? 1 : 0.1 * (index + 1);
    add(svg, "polyline", { points, opacity, fill: "none", stroke: "#2a6f97", "stroke-width": 2 });
  });
  lines.at(-1).forEach((value, rank) => {
    add(svg, "circle", { cx: x(rank), cy: y(value), r: 3.5, fill: "#2a6f97" });
  });
}

function show() {
  const frame = frames[slider.value];
  const moment =
    `Iteration ${frame.iterations.toLocaleString("en-US")}, after ${written(frame.seconds)} s: ` +
    `the current objective is ${written(frame.objective)}${frame.feasible ? "" : ", infeasible"}.`;
  const rules = frame.acted.length ? ` Rules that acted: ${frame.acted.join(", ")}.` : "";
  document.getElementById("radar-moment").textContent = moment + rules;
  slider.setAttribute("aria-valuetext", moment);
  plot("radar-best", "best", DISTANCE, "Distance from the current solution", "the best first");
  plot("radar-ages", "best", AGE, "The age of each, in looks of the radar", "the best first");
  plot("radar-recent", "recent", DISTANCE, "Distance from the current solution", "the latest first");
  plot("radar-objectives", "recent", OBJECTIVE, "The objective of each", "the latest first");
}

slider.max = frames.length - 1;
slider.value = Math.floor(frames.length / 2);
slider.addEventListener("input", show);
show();
