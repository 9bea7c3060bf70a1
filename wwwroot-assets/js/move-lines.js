/**
 * Moves the lines of a chart that Plotly has drawn, by rewriting their paths. Plotly's own quickest way takes ten times as long,
 * which is too much at twenty pictures a second. This relies on how Plotly builds its SVG, and a browser test holds that.
 */

/**
 * @typedef {{ x: number[], y: (number | null)[], text?: string[], mode?: string }} Trace
 * @typedef {{ c2p: (value: number) => number }} Axis
 * @typedef {{ _fullData: { uid: string, yaxis: string }[], _fullLayout: Record<string, Axis> }} Insides
 */

// Plotly clips lines to the plot, but a wild value must not give coordinates that the browser refuses to draw.
const farPx = 1e4;

/**
 * False, with nothing changed, unless every trace is a line that is already drawn.
 * @param {import("plotly.js").PlotlyHTMLElement} chart
 * @param {Trace[]} traces
 */
export function moveLines(chart, traces) {
  const { _fullData: drawn, _fullLayout: axes } = /** @type {Insides} */ (/** @type {unknown} */ (chart));
  const groups = drawn.map(({ uid }) => chart.querySelector(`.trace${uid}`));
  const paths = groups.map((group) => [...(group?.querySelectorAll(".js-line") ?? [])]);
  if (traces.some(({ mode }, index) => mode?.includes("markers") || !paths[index]?.length)) {
    return false;
  }

  traces.forEach(({ x, y, text }, index) => {
    const path = pathOf(x, y, axes.xaxis, axes[drawn[index].yaxis.replace("y", "yaxis")]);
    paths[index].forEach((piece, at) => piece.setAttribute("d", at === 0 ? path : ""));
    const labelled = text ? x.filter((_, point) => text[point]) : [];
    groups[index]?.querySelectorAll("text").forEach((label, at) => label.setAttribute("x", `${axes.xaxis.c2p(labelled[at])}`));
    Object.assign(chart.data[index], { x, y });
  });
  return true;
}

/**
 * @param {number[]} x
 * @param {(number | null)[]} y
 * @param {Axis} across
 * @param {Axis} up
 */
function pathOf(x, y, across, up) {
  let [path, pen] = ["", "M"];
  y.forEach((value, point) => {
    const isKnown = value !== null && Number.isFinite(value);
    path += isKnown ? `${pen}${across.c2p(x[point])},${Math.max(-farPx, Math.min(farPx, up.c2p(value)))}` : "";
    pen = isKnown ? "L" : "M";
  });
  return path;
}
