/**
 * Plotly.Blazor queues its calls while Plotly loads. One for a chart that has left the page by then would throw, and no chart
 * behind it in the queue would be made. A capturing listener runs before that queue does.
 */
export function skipChartsThatLeft() {
  document.addEventListener("load", function guard() {
    const loaded = /** @type {unknown} */ (Reflect.get(window, "Plotly"));
    const plotly = /** @type {Record<string, (chart: unknown, ...rest: unknown[]) => unknown> | undefined} */ (loaded);
    if (!plotly) {
      return;
    }

    document.removeEventListener("load", guard, { capture: true });

    // A drawing ends in promise callbacks, which throw if the chart has been purged earlier in the same task.
    const purge = plotly.purge;
    plotly.purge = (chart) => {
      const element = typeof chart === "string" ? document.getElementById(chart) : chart;
      return element && setTimeout(() => purge(element));
    };
    for (const name of ["newPlot", "react"]) {
      const call = plotly[name];
      plotly[name] = (chart, ...rest) =>
        typeof chart === "string" && !document.getElementById(chart) ? undefined : call(chart, ...rest);
    }
  }, { capture: true });
}
