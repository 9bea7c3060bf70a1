/** Takes the Live page's updates apart for its plots, and tells the server which parts of the page are on the screen. */

import { showSpectra } from "./spectrum-plots.js";
import * as timePlot from "./time-plot.js";

/** @typedef {{ names: string[], observer: IntersectionObserver, offScreen: Set<Element> }} Page */

/** @type {WeakMap<Element, Page>} */
const pages = new WeakMap();

/**
 * @param {string} id
 * @param {import("./time-plot.js").Line[]} lines
 * @param {string[]} names Of the spectra.
 * @param {number} binMs
 * @param {number} windowS
 */
export function start(id, lines, names, binMs, windowS) {
  const root = document.getElementById(id);
  if (!root) {
    return;
  }

  /** @type {Set<Element>} */
  const offScreen = new Set();
  const observer = new IntersectionObserver(
    (entries) => entries.forEach(({ target, isIntersecting }) => offScreen[isIntersecting ? "delete" : "add"](target)));
  root.querySelectorAll("[data-part]").forEach((part) => observer.observe(part));
  pages.get(root)?.observer.disconnect();
  pages.set(root, { names, observer, offScreen });
  timePlot.start(`${id}-time`, lines, binMs, windowS);
}

/**
 * @param {string} id
 * @param {import("./time-plot.js").Mark[]} marks
 */
export function mark(id, marks) {
  timePlot.mark(`${id}-time`, marks);
}

/**
 * @param {string} id
 * @param {number} nowMs
 * @param {string} bins Float32 in base64, as is the next. Empty where there is nothing to draw.
 * @param {string} spectra
 * @returns {number} The sum of the parts on the screen.
 */
export function push(id, nowMs, bins, spectra) {
  const root = document.getElementById(id);
  const page = root && pages.get(root);
  if (!root || !page) {
    return 0;
  }

  if (bins) {
    timePlot.push(`${id}-time`, nowMs, numbersOf(bins));
  }

  if (spectra) {
    const numbers = [...numbersOf(spectra)];
    void showSpectra(id, page.names.map((name) => ({ ...takeLine(numbers), name, fit: takeFit(numbers) })), true);
  }

  const parts = /** @type {HTMLElement[]} */ (document.hidden ? [] : [...root.querySelectorAll("[data-part]")]);
  return parts.reduce((sum, part) => sum + (page.offScreen.has(part) ? 0 : Number(part.dataset.part)), 0);
}

/** @param {string} base64 */
function numbersOf(base64) {
  return new Float32Array(Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0)).buffer);
}

/** @param {number[]} numbers A count, then so many frequencies, resistances and reactances, which are taken off its front. */
function takeLine(numbers) {
  const [count] = numbers.splice(0, 1);
  const [frequencyHz, reOhm, imOhm] = [numbers.splice(0, count), numbers.splice(0, count), numbers.splice(0, count)];
  return { name: "", frequencyHz, reOhm, imOhm, fit: null };
}

/** @param {number[]} numbers */
function takeFit(numbers) {
  const line = takeLine(numbers);
  return line.frequencyHz.length > 0 ? line : null;
}
