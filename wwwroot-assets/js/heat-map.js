/** Paints a figure's heat maps as images, since the basic build of Plotly has no heat map. */

/**
 * Levels run from 0 to 255, row after row from the top. Colours are 0xRRGGBB, evenly spaced over the levels.
 * @typedef {{ width: number, height: number, levels: Uint8Array, colours: number[] }} HeatMap
 * @typedef {{ heatMap: HeatMap }} Image
 */

/**
 * The layout's image with its heat map painted.
 * @param {Image} image
 */
export function painted({ heatMap: { width, height, levels, colours }, ...image }) {
  const palette = Array.from({ length: 256 }, (_, level) => colourAt(colours, level / 256));
  const pixels = new ImageData(width, height);
  levels.forEach((level, at) => pixels.data.set(palette[level], 4 * at));
  const canvas = Object.assign(document.createElement("canvas"), { width, height });
  canvas.getContext("2d")?.putImageData(pixels, 0, 0);
  return { ...image, source: canvas.toDataURL() };
}

/**
 * Red, green, blue and opacity.
 * @param {number[]} colours
 * @param {number} share From 0 up to, but without, 1.
 */
function colourAt(colours, share) {
  const place = share * (colours.length - 1);
  const [from, to] = colours.slice(Math.floor(place));
  const mixed = (/** @type {number} */ shift) =>
    (1 - (place % 1)) * ((from >> shift) & 255) + (place % 1) * ((to >> shift) & 255);
  return Uint8ClampedArray.of(mixed(16), mixed(8), mixed(0), 255);
}
