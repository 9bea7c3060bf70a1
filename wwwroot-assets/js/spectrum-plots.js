/** The Nyquist, Bode and phasor plots of a few spectra. */

import { draw, drawLive, steadyRange } from "./plots.js";

/**
 * @typedef {{ name: string, frequencyHz: number[], reOhm: number[], imOhm: number[], fit: Spectrum | null }} Spectrum
 * @typedef {(spectrum: Spectrum) => number[]} Coordinate
 * @typedef {(axis: string, values: number[], leastSpan: number) => object} Ranging
 */

const maxTones = 8;
const symbols = ["circle", "square", "diamond", "triangle-up", "cross", "star"];
const hertz = new Intl.NumberFormat("en", { notation: "compact", maximumSignificantDigits: 4 });

/** @type {Coordinate} */ const frequency = (spectrum) => spectrum.frequencyHz;
/** @type {Coordinate} */ const resistance = (spectrum) => spectrum.reOhm;
/** @type {Coordinate} */ const minusReactance = (spectrum) => spectrum.imOhm.map((ohms) => -ohms);
/** @type {Coordinate} */ const magnitude = ({ reOhm, imOhm }) => reOhm.map((re, point) => Math.hypot(re, imOhm[point]));
/** @type {Coordinate} */
const phase = ({ reOhm, imOhm }) => reOhm.map((re, point) => (Math.atan2(imOhm[point], re) * 180) / Math.PI);

/** @type {WeakMap<Element, Record<string, import("./plots.js").Range | undefined>>} */
const liveRanges = new WeakMap();

/** @type {WeakMap<Element, number[]>} */
const liveAngles = new WeakMap();

/**
 * @param {string} id What the three plots' ids start with.
 * @param {Spectrum[]} spectra
 * @param {boolean} isLive
 */
export async function showSpectra(id, spectra, isLive) {
  const ids = ["nyquist", "bode", "phasors"].map((name) => `${id}-${name}`);
  const first = document.getElementById(ids[0]);
  if (!first) {
    return;
  }

  const ranges = liveRanges.get(first) ?? {};
  liveRanges.set(first, ranges);
  const angles = liveAngles.get(first) ?? [];
  liveAngles.set(first, angles);

  /** @type {Ranging} */
  const ranging = (axis, values, leastSpan) =>
    isLive ? { range: (ranges[axis] = steadyRange(values, ranges[axis], 0.08, leastSpan))?.slice(), fixedrange: true } : {};
  for (const [index, figure] of [nyquist, bode, phasors].entries()) {
    await (isLive
      ? drawLive(ids[index], () => ({ ...figure(spectra, ranging, angles), config: { displayModeBar: false } }))
      : draw(ids[index], figure(spectra, ranging, [])));
  }
}

/** @param {number} index */
function series(index) {
  return `var(--series-${(index % maxTones) + 1})`;
}

/**
 * Keeps the axes of a single tone or a plain resistor from zooming in on noise.
 * @param {Spectrum[]} spectra
 */
function leastSpanOhms(spectra) {
  return 0.1 * Math.max(1, ...spectra.flatMap(magnitude).slice(0, 1));
}

/**
 * Names come escaped, so an entity counts as one letter and is never cut.
 * @param {string} [name]
 */
function shortened(name = "") {
  return (name.match(/&\w+;|./gu) ?? []).slice(0, 16).join("");
}

/** @param {number} frequencyHz */
function label(frequencyHz) {
  return hertz.format(frequencyHz).replace(/([A-Z]?)$/, " $1Hz").replace("K", "k").replace("B", "G");
}

/**
 * Tones keep their colours and spectra are told apart by symbol. A dense spectrum takes one colour instead.
 * @param {Spectrum[]} spectra
 * @param {Coordinate} x
 * @param {Coordinate} y
 */
function traces(spectra, x, y, yaxis = "y") {
  return spectra.flatMap((spectrum, index) => {
    const hasTones = spectrum.frequencyHz.length <= maxTones;
    const colour = hasTones ? "var(--line-strong)" : series(index);
    const points = {
      name: spectrum.name,
      x: x(spectrum),
      y: y(spectrum),
      yaxis,
      mode: spectrum.fit ? "markers" : "lines+markers",
      line: { color: colour, width: 1 },
      marker: {
        symbol: symbols[index % symbols.length],
        size: hasTones ? 7 : 5,
        color: hasTones ? spectrum.frequencyHz.map((_, tone) => series(tone)) : colour,
      },
      text: spectrum.frequencyHz.map(label),
      hovertemplate: "%{text}: %{x:.5s}, %{y:.5s}",
    };
    const line = { color: colour, width: 1.25 };
    const curve = { yaxis, mode: "lines", line, hoverinfo: "skip", showlegend: false };
    const fit = spectrum.fit && { ...curve, x: x(spectrum.fit), y: y(spectrum.fit) };
    return fit ? [fit, points] : [points];
  });
}

/**
 * Names the outermost ends of the wider arcs, so that the tones can be told without their colours.
 * @param {Spectrum[]} spectra
 */
function endLabels(spectra) {
  const widthOf = (/** @type {Spectrum} */ { reOhm }) => Math.abs(reOhm[0] - reOhm[reOhm.length - 1]) || 0;
  const arcs = spectra.filter((spectrum) => widthOf(spectrum) > 0.2 * Math.max(...spectra.map(widthOf)));

  // Of ends that lie together the first is taken, or noise would move the label to and fro.
  const outermost = (/** @type {number} */ point, /** @type {number} */ outward) => arcs
    .map(({ reOhm, imOhm, frequencyHz }) => [reOhm, imOhm, frequencyHz].map((values) => values.at(point) ?? NaN))
    .reduce((best, end) => (outward * (end[0] - best[0]) > 0.02 * Math.abs(best[0]) ? end : best));
  const ends = arcs.length === 0 ? [] : [outermost(0, 1), outermost(-1, -1)];
  return ends.length === 0 ? [] : [{
    x: ends.map(([reOhm]) => reOhm),
    y: ends.map(([, imOhm]) => -imOhm),
    text: ends.map(([, , frequencyHz]) => label(frequencyHz)),
    textposition: "bottom center",
    textfont: { size: 10 },
    // The unseen markers keep the text clear of the real ones.
    mode: "markers+text",
    marker: { size: 12, opacity: 0 },
    cliponaxis: false,
    hoverinfo: "skip",
    showlegend: false,
  }];
}

/**
 * @param {Spectrum[]} spectra
 * @param {Ranging} ranging
 */
function nyquist(spectra, ranging) {
  const data = traces(spectra, resistance, minusReactance);
  const leastOhms = leastSpanOhms(spectra);
  return {
    data: [...data, ...endLabels(spectra)],
    layout: {
      showlegend: spectra.length > 1,
      xaxis: { title: { text: "R (Ω)" }, ...ranging("r", data.flatMap(({ x }) => x), leastOhms) },
      yaxis: { title: { text: "−X (Ω)" }, scaleanchor: "x", ...ranging("x", [0, ...data.flatMap(({ y }) => y)], leastOhms) },
    },
  };
}

/**
 * @param {Spectrum[]} spectra
 * @param {Ranging} ranging
 */
function bode(spectra, ranging) {
  const magnitudes = spectra.flatMap(magnitude);
  const isWide = Math.max(...magnitudes) > 30 * Math.min(...magnitudes);
  const decades = steadyRange(spectra.flatMap(frequency).map(Math.log10), undefined, 0.05, 1);
  const ticks = { dtick: decades && decades[1] - decades[0] <= 1.5 ? "D2" : 1, tickformat: "~s" };
  return {
    data: [...traces(spectra, frequency, magnitude), ...traces(spectra, frequency, phase, "y2")],
    layout: {
      xaxis: { title: { text: "Frequency (Hz)" }, type: "log", anchor: "y2", range: decades, ...ticks },
      yaxis: {
        title: { text: "|Z| (Ω)" },
        domain: [0.54, 1],
        type: isWide ? "log" : "linear",
        ...ranging("magnitude", isWide ? magnitudes.map(Math.log10) : magnitudes, isWide ? 1 : leastSpanOhms(spectra)),
      },
      yaxis2: { title: { text: "Phase (°)" }, domain: [0, 0.46], ...ranging("phase", spectra.flatMap(phase), 4) },
    },
  };
}

/**
 * @param {Spectrum[]} spectra
 * @param {Ranging} ranging
 * @param {number[]} angles Of the arrows' heads as last drawn, in degrees.
 */
function phasors([spectrum], ranging, angles) {
  const count = spectrum?.frequencyHz.length ?? 0;
  const shown = Math.min(count, maxTones);
  const data = Array.from({ length: shown }, (_, tone) => {
    const point = Math.round((tone * (count - 1)) / Math.max(shown - 1, 1));

    // Turning a head redraws the whole plot, so it does not follow each tremor.
    const wanted = 90 - phase(spectrum)[point];
    const angle = (angles[tone] = Math.abs(wanted - angles[tone]) < 4 ? angles[tone] : wanted);
    return {
      name: label(spectrum.frequencyHz[point]),
      x: [0, spectrum.reOhm[point]],
      y: [0, spectrum.imOhm[point]],
      mode: "lines+markers",
      line: { color: series(tone), width: 1.25 },
      marker: { symbol: "arrow", angle, size: [0, 9], color: series(tone), line: { width: 0 } },
    };
  });
  return {
    data,
    layout: {
      showlegend: true,
      legend: { orientation: "v", font: { size: 10 }, itemwidth: 30, title: { text: shortened(spectrum?.name) } },
      xaxis: { title: { text: "R (Ω)" }, ...ranging("phasorR", data.flatMap(({ x }) => x), 0) },
      yaxis: { title: { text: "X (Ω)" }, scaleanchor: "x", ...ranging("phasorX", data.flatMap(({ y }) => y), 0) },
    },
  };
}
