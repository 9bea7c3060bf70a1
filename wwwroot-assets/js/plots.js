/** Draws Plotly figures in the theme's colours, on charts that Plotly.Blazor has made. */

import { painted } from "./heat-map.js";
import { moveLines } from "./move-lines.js";

/**
 * @typedef {import("plotly.js").PlotlyHTMLElement} Chart
 * @typedef {{ data: object[], layout?: Record<string, unknown>, config?: object }} Figure
 * @typedef {[number, number]} Range
 */

const maxRestMs = 500;

/** The last figure of each chart, for redrawing in another theme or size. @type {Map<Chart, Figure>} */
const drawn = new Map();

/** The newest figure for each chart that is still being waited for. @type {Map<string, Figure>} */
const asked = new Map();

// It also reports each chart's first size, at which that chart has just been drawn.
const resizes = new ResizeObserver((entries) => entries.map(({ target }) => /** @type {Chart} */ (target))
  .filter(({ layout, clientWidth, clientHeight }) => layout?.width !== clientWidth || layout.height !== clientHeight)
  .forEach(redraw));
addEventListener("bioz:theme", () => [...drawn.keys()].forEach(redraw));

/**
 * The chart once Plotly.Blazor has made it, or null if it has left the page.
 * @param {string} id
 * @returns {Promise<Chart | null>}
 */
export async function chartOf(id) {
  for (let chart = document.getElementById(id); chart; chart = document.getElementById(id)) {
    if (isMade(chart)) {
      return /** @type {Chart} */ (/** @type {HTMLElement} */ (chart));
    }

    await new Promise((resolve) => setTimeout(resolve, 10));
  }

  return null;
}

/**
 * @param {string} id
 * @param {Figure} figure
 */
export async function draw(id, figure) {
  const ready = /** @type {Chart | null} */ (document.getElementById(id));
  asked.set(id, figure);

  // No wait once it is made, so that a live drawing's cost falls inside its frame.
  const chart = ready && isMade(ready) ? ready : await chartOf(id);

  // Calls that waited for the chart wake in any order, and only the newest may draw.
  if (asked.get(id) === figure && asked.delete(id) && chart) {
    if (!drawn.has(chart)) {
      [...drawn.keys()].filter((other) => !other.isConnected).forEach(redraw);
      resizes.observe(chart);
    }

    drawn.set(chart, figure);
    await redraw(chart);
  }

  return chart;
}

/**
 * Like {@link draw}, but answers only once the picture is on the screen, or would be in a hidden tab.
 * @param {string} id
 * @param {Figure} figure
 */
export async function show(id, figure) {
  const images = /** @type {import("./heat-map.js").Image[]} */ (figure.layout?.images ?? []);
  await draw(id, { ...figure, layout: { ...figure.layout, images: images.map(painted) } });
  await new Promise((resolve) => (document.hidden ? resolve(null) : requestAnimationFrame(() => setTimeout(resolve))));
}

/**
 * False before Plotly.Blazor has made the chart, and after it has taken it down.
 * @param {Element} chart
 */
function isMade(chart) {
  return "_fullLayout" in chart;
}

/** What is to be drawn at the next frame, by chart. @type {Map<string, () => Figure>} */
const waiting = new Map();
let isDrawing = false;

/**
 * Draws a figure that keeps changing. Calls that come faster than the screen can follow are drawn as one.
 * @param {string} id
 * @param {() => Figure} newest Asked at the moment of drawing.
 */
export function drawLive(id, newest) {
  waiting.set(id, newest);
  if (!isDrawing) {
    isDrawing = true;
    requestAnimationFrame(drawWaiting);
  }
}

function drawWaiting() {
  const startedMs = performance.now();
  try {
    for (const [id, newest] of waiting) {
      waiting.delete(id);
      movePoints(id, newest());
    }
  } finally {
    // A slow machine rests for as long as it drew, so that a click on STOP never waits behind a queue of drawings.
    setTimeout(() => {
      isDrawing = waiting.size > 0 && requestAnimationFrame(drawWaiting) > 0;
    }, Math.min(performance.now() - startedMs, maxRestMs));
  }
}

/**
 * Where only the points have moved, the axes and the legend are left as they are, which is several times quicker.
 * @param {string} id
 * @param {Figure} figure
 */
function movePoints(id, figure) {
  const chart = /** @type {Chart | null} */ (document.getElementById(id));
  const before = chart && drawn.get(chart);
  if (!chart || !before || !isMade(chart) || frameOf(before) !== frameOf(figure)) {
    void draw(id, figure);
    return;
  }

  drawn.set(chart, figure);
  const traces = /** @type {import("./move-lines.js").Trace[]} */ (figure.data);
  const showsHover = chart.matches(":hover") && !Reflect.get(figure.config ?? {}, "staticPlot");
  if (!showsHover && moveLines(chart, traces)) {
    return;
  }

  // It rejects when the next drawing overtakes it.
  const data = traces.map(({ x, y }) => ({ x, y }));
  Plotly.animate(chart, { data }, { mode: "immediate", transition: { duration: 0 }, frame: { duration: 0, redraw: false } })
    .catch(() => undefined);
}

/**
 * Everything about a figure but its points.
 * @param {Figure} figure
 */
function frameOf(figure) {
  return JSON.stringify([figure.layout, figure.data.map((trace) => ({ ...trace, x: null, y: null }))]);
}

/**
 * A range with a margin around the values. The one before is kept, or grows to hold them, until it is far too wide. So values
 * that swing to and fro move the axis once, and each move costs a whole drawing.
 * @param {Iterable<number | null>} values
 * @param {Range | undefined} before
 * @returns {Range | undefined}
 */
export function steadyRange(values, before, margin = 0.15, leastSpan = 0) {
  let [low, high] = [Infinity, -Infinity];
  for (const value of values) {
    if (value !== null && Number.isFinite(value)) {
      [low, high] = [Math.min(low, value), Math.max(high, value)];
    }
  }

  const span = Math.max(high - low, leastSpan, 1e-5 * Math.abs(high), 1e-12);
  const [from, to] = [(low + high) / 2 - (0.5 + margin) * span, (low + high) / 2 + (0.5 + margin) * span];
  /** @type {Range | undefined} */
  const grown = before && [low < before[0] ? from : before[0], high > before[1] ? to : before[1]];
  return low > high || (grown && grown[1] - grown[0] < 2.2 * span) ? grown : [from, to];
}

/** @param {Chart} chart */
async function redraw(chart) {
  const figure = drawn.get(chart);
  if (!figure || !chart.isConnected) {
    drawn.delete(chart);
    resizes.unobserve(chart);
    Plotly.purge(chart);
    return;
  }

  const layout = { ...baseLayout, ...figure.layout, width: chart.clientWidth, height: chart.clientHeight };
  const axes = new Set(["xaxis", "yaxis", ...Object.keys(layout).filter((key) => /^[xy]axis\d*$/.test(key))]);
  const styled = [...axes].map((key) => {
    const axis = /** @type {{ title?: object } | undefined} */ (figure.layout?.[key]);
    return [key, { ...baseAxis, ...axis, title: { standoff: 6, font: { size: 11 }, ...axis?.title } }];
  });
  const theme = getComputedStyle(document.documentElement);
  await Plotly.react(chart, inTheme(figure.data, theme), inTheme({ ...layout, ...Object.fromEntries(styled) }, theme), {
    ...baseConfig,
    ...figure.config,
  });
}

/**
 * A copy with each "var(--name)" replaced by its value, since Plotly reads no style sheet.
 * @template T
 * @param {T} value
 * @param {CSSStyleDeclaration} theme
 * @returns {T}
 */
function inTheme(value, theme) {
  /** @type {unknown} */
  let copy = value;
  if (typeof value === "string") {
    copy = /^var\(--[\w-]+\)$/.test(value) ? theme.getPropertyValue(value.slice(4, -1)).trim() : value;
  } else if (Array.isArray(value)) {
    copy = typeof value[0] === "number" ? value : value.map((item) => inTheme(item, theme));
  } else if (value && Object.getPrototypeOf(value) === Object.prototype) {
    copy = Object.fromEntries(Object.entries(value).map(([key, item]) => [key, inTheme(item, theme)]));
  }

  return /** @type {T} */ (copy);
}

const baseLayout = {
  paper_bgcolor: "rgba(0,0,0,0)",
  plot_bgcolor: "rgba(0,0,0,0)",
  font: { family: "var(--font)", size: 11, color: "var(--text-muted)" },
  colorway: [1, 2, 3, 4, 5, 6, 7, 8].map((series) => `var(--series-${series})`),
  margin: { l: 62, r: 14, t: 12, b: 42 },
  showlegend: false,
  legend: { orientation: "h", x: 0, y: 1, yanchor: "bottom" },
  hoverlabel: { bgcolor: "var(--surface-raised)", bordercolor: "var(--line-strong)", font: { color: "var(--text)" } },
  modebar: { bgcolor: "rgba(0,0,0,0)", color: "var(--line-strong)", activecolor: "var(--accent)" },
};

const baseAxis = {
  gridcolor: "var(--grid)",
  linecolor: "var(--line-strong)",
  zerolinecolor: "var(--line)",
  showline: true,
  ticks: "outside",
  ticklen: 3,
  tickcolor: "var(--line-strong)",
  exponentformat: "SI",
};

/** @type {Partial<import("plotly.js").Config>} */
const baseConfig = { displaylogo: false, modeBarButtonsToRemove: ["lasso2d", "select2d", "autoScale2d"] };
