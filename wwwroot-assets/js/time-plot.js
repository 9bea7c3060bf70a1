/** The scrolling plot of the Live page: one strip per signal, fed with bins of least and greatest values. */

import { drawLive, steadyRange } from "./plots.js";

/**
 * @typedef {{ name: string, axis: string, colour: string }} Line
 * @typedef {{ index: number, first: number, second: number, state: number }} Bin
 * @typedef {Line & { bins: Bin[], range?: import("./plots.js").Range }} Strip
 * @typedef {{ timeMs: number, text: string }} Mark
 * @typedef {{ strips: Strip[], marks: Mark[], binMs: number, windowS: number, nowMs: number }} View
 */

const [sound, flagged] = [0, 1];

/** @type {WeakMap<Element, View>} */
const views = new WeakMap();

/**
 * @param {string} id
 * @param {Line[]} lines
 * @param {number} binMs
 * @param {number} windowS
 */
export function start(id, lines, binMs, windowS) {
  const chart = document.getElementById(id);
  if (chart) {
    views.set(chart, { strips: lines.map((line) => ({ ...line, bins: [] })), marks: [], binMs, windowS, nowMs: 0 });
  }
}

/**
 * @param {string} id
 * @param {Mark[]} marks
 */
export function mark(id, marks) {
  const view = viewOf(id);
  if (view) {
    view.marks = marks;
  }
}

/**
 * @param {string} id
 * @param {number} nowMs
 * @param {Float32Array} numbers For each strip: its first bin relative to now's, a count, then three float32 a bin.
 */
export function push(id, nowMs, numbers) {
  const view = viewOf(id);
  if (!view) {
    return;
  }

  const oldest = (nowMs - 1000 * view.windowS) / view.binMs - 1;
  let at = 0;
  for (const strip of view.strips) {
    const [firstBin, count] = [Math.floor(nowMs / view.binMs) + numbers[at++], numbers[at++]];

    // The newest bin comes again until it is full.
    strip.bins = strip.bins.filter(({ index }) => index >= oldest && (count === 0 || index < firstBin));
    for (let bin = 0; bin < count; bin++) {
      strip.bins.push({ index: firstBin + bin, first: numbers[at++], second: numbers[at++], state: numbers[at++] });
    }
  }

  view.nowMs = nowMs;
  drawLive(id, () => figureOf(view));
}

/** @param {string} id */
function viewOf(id) {
  const chart = document.getElementById(id);
  return chart && views.get(chart);
}

/**
 * The bins of one kind as a line, broken wherever another kind or a gap comes between.
 * @param {Bin[]} bins
 * @param {View} view
 */
function lineOf(bins, { binMs, nowMs }) {
  /** @type {{ x: number[], y: (number | null)[] }} */
  const line = { x: [], y: [] };
  bins.forEach(({ index, first, second, state }, at) => {
    const timeS = (index * binMs - nowMs) / 1000;
    if (at > 0 && (index !== bins[at - 1].index + 1 || state > flagged)) {
      line.x.push(timeS);
      line.y.push(null);
    }

    line.x.push(timeS, timeS + (binMs - 1) / 1000);
    line.y.push(first, second);
  });
  return line;
}

/** @param {View} view */
function figureOf(view) {
  const { strips, windowS } = view;
  const top = (/** @type {number} */ strip) => 1 - strip / strips.length;
  const lines = strips.flatMap((strip, index) => {
    const good = lineOf(strip.bins.filter(({ state }) => state !== flagged), view);
    const bad = lineOf(strip.bins.filter(({ state }) => state === flagged), view);

    // Flagged values are drawn, but a surge must not flatten the signal around it.
    strip.range = steadyRange(strip.bins.some(({ state }) => state === sound) ? good.y : bad.y, strip.range, 0.2);

    // A line one pixel wide is painted several times quicker than a wider one.
    const shared = { mode: "lines", yaxis: `y${axisOf(index)}`, hoverinfo: "skip" };
    return [
      { ...shared, ...good, name: strip.name, line: { color: strip.colour, width: 1 } },
      ...(bad.x.length ? [{ ...shared, ...bad, name: "Flagged", line: { color: "var(--warning)", width: 1, dash: "dot" } }] : []),
    ];
  });
  const note = { xref: "paper", yref: "paper", x: 0.003, xanchor: "left", yanchor: "bottom", showarrow: false };
  const name = { ...note, font: { color: "var(--text)" }, borderpad: 0 };
  const axes = strips.map(({ axis, range }, index) => {
    const domain = [top(index + 1) + (index < strips.length - 1 ? 0.24 / strips.length : 0), top(index)];
    return [`yaxis${axisOf(index)}`, { title: { text: axis }, domain, range: range?.slice(), nticks: 5, exponentformat: "none" }];
  });
  return {
    data: [...lines, ...marksOf(view, strips.length - 1)],
    config: { staticPlot: true },
    layout: {
      margin: { l: 70, r: 14, t: 20, b: 40 },
      xaxis: { title: { text: "Time (s)" }, range: [-windowS, 0], anchor: `y${axisOf(strips.length - 1)}`, zeroline: false },
      ...Object.fromEntries(axes),
      annotations: strips.map((strip, index) => ({ ...name, text: strip.name, y: top(index) })),
    },
  };
}

/**
 * Marks are a trace on each strip, not shapes, since moving a shape redraws the whole chart.
 * @param {View} view
 * @param {number} labelledStrip
 */
function marksOf({ marks, strips, nowMs, windowS }, labelledStrip) {
  const shown = marks.filter(({ timeMs }) => timeMs >= nowMs - 1000 * windowS);
  return shown.length === 0 ? [] : strips.map(({ range = [0, 1] }, index) => ({
    x: shown.flatMap(({ timeMs }) => Array(3).fill((timeMs - nowMs) / 1000)),
    y: shown.flatMap(() => [range[0], range[1], null]),
    text: shown.flatMap(({ text }) => [index === labelledStrip ? ` ${text}` : "", "", ""]),
    yaxis: `y${axisOf(index)}`,
    mode: "lines+text",
    textposition: "top right",
    textfont: { color: "var(--text)" },
    line: { color: "var(--text-muted)", width: 1, dash: "dash" },
  }));
}

/** @param {number} strip */
function axisOf(strip) {
  return strip === 0 ? "" : strip + 1;
}
