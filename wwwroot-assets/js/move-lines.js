/**
 * Moves the lines and markers of a chart that Plotly has drawn. Plotly's own quickest way works the whole chart out anew,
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
 * False, with nothing changed, unless every line and marker is already drawn. Plotly's hover labels are left behind.
 * @param {import("plotly.js").PlotlyHTMLElement} chart
 * @param {Trace[]} traces
 */
export function moveLines(chart, traces) {
  const { _fullData: drawn, _fullLayout: axes } = /** @type {Insides} */ (/** @type {unknown} */ (chart));
  const groups = drawn.map(({ uid }) => chart.querySelector(`.trace${uid}`));
  const paths = groups.map((group) => [...(group?.querySelectorAll(".js-line") ?? [])]);
  const markers = groups.map((group) => [...(group?.querySelectorAll(".point") ?? [])]);
  const isDrawn = traces.every(({ x, mode = "lines" }, index) =>
    (!mode.includes("lines") || paths[index]?.length > 0) && (!mode.includes("markers") || markers[index]?.length === x.length));
  if (!isDrawn) {
    return false;
  }

  traces.forEach(({ x, y, text }, index) => {
    const up = axes[drawn[index].yaxis.replace("y", "yaxis")];
    const path = pathOf(x, y, axes.xaxis, up);
    markers[index].forEach((marker, at) =>
      marker.setAttribute("transform", `translate(${axes.xaxis.c2p(x[at])},${up.c2p(y[at] ?? 0)})`));
    paths[index].forEach((piece, at) => piece.setAttribute("d", at === 0 ? path : ""));
    const labelled = [...x.keys()].filter((point) => text?.[point]);
    groups[index]?.querySelectorAll("text").forEach((label, at) => {
      label.setAttribute("x", `${axes.xaxis.c2p(x[labelled[at]])}`);
      label.setAttribute("y", `${up.c2p(y[labelled[at]] ?? 0)}`);
    });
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
