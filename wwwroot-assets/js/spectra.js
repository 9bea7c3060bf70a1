/** What the Analysis page needs of the browser: saving a file, and its own address. */

/**
 * @param {string} name
 * @param {Uint8Array<ArrayBuffer>} bytes
 */
export function save(name, bytes) {
  const href = URL.createObjectURL(new Blob([bytes], { type: "application/octet-stream" }));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** @param {string} link */
export function showLink(link) {
  const address = new URL(link, document.baseURI);

  // The user may have left the page while this was on its way.
  if (address.pathname === location.pathname) {
    history.replaceState(history.state, "", address);
  }
}

// A file that misses the drop zone would replace the page, and with it STOP.
for (const type of ["dragover", "drop"]) {
  addEventListener(type, (event) => {
    const hasFiles = event instanceof DragEvent && event.dataTransfer?.types.includes("Files");
    if (hasFiles && !(event.target instanceof Element && event.target.matches("input[type=file]:enabled"))) {
      event.preventDefault();
    }
  });
}
