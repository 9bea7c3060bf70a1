/** The scrolling plot of the Live page: one strip per signal, fed with bins of least and greatest values. */

import { draw, steadyRange } from "./plots.js";

/**
 * @typedef {{ name: string, axis: string, colour: string }} Line
 * @typedef {{ index: number, first: number, second: number, state: number }} Bin
 * @typedef {Line & { bins: Bin[], range?: import("./plots.js").Range }} Strip
 * @typedef {{ timeMs: number, text: string }} Mark
 * @typedef {{ strips: Strip[], marks: Mark[], binMs: number, windowS: number, nowMs: number, isDrawing: boolean }} View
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
    views.set(chart, { strips: lines.map((line) => ({ ...line, bins: [] })), marks: [], binMs, windowS, nowMs: 0, isDrawing: false });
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
 * @param {Uint8Array} bytes For each strip: its first bin relative to now's, a count, then three float32 a bin.
 */
export function push(id, nowMs, bytes) {
  const view = viewOf(id);
  if (!view) {
    return;
  }

  const numbers = new Float32Array(bytes.slice().buffer);
  const oldest = (nowMs - 1000 * view.windowS) / view.binMs - 1;
  let at = 0;
  for (const strip of view.strips) {
    const [firstBin, count] = [Math.floor(nowMs / view.binMs) + numbers[at++], numbers[at++]];
    for (let bin = 0; bin < count; bin++) {
      strip.bins.push({ index: firstBin + bin, first: numbers[at++], second: numbers[at++], state: numbers[at++] });
    }

    strip.bins = strip.bins.filter(({ index }) => index >= oldest);
  }

  view.nowMs = nowMs;
  drawNewest(id, view);
}

/** @param {string} id */
function viewOf(id) {
  const chart = document.getElementById(id);
  return chart && views.get(chart);
}

/**
 * Pushes that come faster than the screen can follow are drawn together.
 * @param {string} id
 * @param {View} view
 */
function drawNewest(id, view) {
  if (!view.isDrawing) {
    view.isDrawing = true;
    requestAnimationFrame(async () => {
      const drawnMs = view.nowMs;
      await (viewOf(id) === view && draw(id, figureOf(view)));
      view.isDrawing = false;
      if (view.nowMs !== drawnMs) {
        drawNewest(id, view);
      }
    });
  }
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
  const { strips, windowS, nowMs } = view;
  const axisOf = (/** @type {number} */ strip) => (strip === 0 ? "" : strip + 1);
  const top = (/** @type {number} */ strip) => 1 - strip / strips.length;
  const lines = strips.flatMap((strip, index) => {
    const good = lineOf(strip.bins.filter(({ state }) => state !== flagged), view);
    const bad = lineOf(strip.bins.filter(({ state }) => state === flagged), view);

    // Flagged values are drawn, but a surge must not flatten the signal around it.
    strip.range = steadyRange(strip.bins.some(({ state }) => state === sound) ? good.y : bad.y, strip.range, 0.2);
    const shared = { mode: "lines", yaxis: `y${axisOf(index)}`, hoverinfo: "skip" };
    return [
      { ...shared, ...good, name: strip.name, line: { color: strip.colour, width: 1.5 } },
      ...(bad.x.length ? [{ ...shared, ...bad, name: "Flagged", line: { color: "var(--warning)", width: 1, dash: "dot" } }] : []),
    ];
  });
  const marks = view.marks.map(({ timeMs, text }) => ({ x: (timeMs - nowMs) / 1000, text })).filter(({ x }) => x >= -windowS && x <= 0);
  const note = { yref: "paper", showarrow: false, xanchor: "left", yanchor: "top", bgcolor: "var(--surface)" };
  return {
    data: lines,
    config: { staticPlot: true },
    layout: {
      margin: { l: 70, r: 14, t: 8, b: 40 },
      xaxis: { title: { text: "Time (s)" }, range: [-windowS, 0], anchor: `y${axisOf(strips.length - 1)}`, zeroline: false },
      ...Object.fromEntries(strips.map(({ axis, range }, index) => [
        `yaxis${axisOf(index)}`,
        { title: { text: axis }, domain: [top(index + 1) + (index < strips.length - 1 ? 0.04 : 0), top(index)], range: range?.slice(), nticks: 4, exponentformat: "none" },
      ])),
      shapes: marks.map(({ x }) => ({ type: "line", x0: x, x1: x, y0: 0, y1: 1, yref: "paper", line: { color: "var(--text-muted)", width: 1, dash: "dash" } })),
      annotations: [
        ...strips.map(({ name }, index) => ({ ...note, text: name, xref: "paper", x: 0.003, y: top(index), font: { color: "var(--text)" } })),
        ...marks.map(({ x, text }) => ({ ...note, text, x, y: 0, yanchor: "bottom" })),
      ],
    },
  };
}
