/**
 * Has the browser save an address as a file, so that it streams to disk and the page stays as it is.
 * @param {string} address
 */
export function download(address) {
  Object.assign(document.createElement("a"), { href: address, download: "" }).click();
}
