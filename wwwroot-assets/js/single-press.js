/**
 * Makes a double-click, or a held Enter key, one press. Only the browser can tell these from two presses, and by the second
 * click another button may lie under the pointer: "End recording" in place of "Record", or the next alarm's "Acknowledge".
 */

const pressable = "button, a.button, a[download]";

// STOP takes every press. So do switches, and buttons that step through pages or time.
const repeatable = ".stop button, [data-repeats], [aria-pressed], [aria-expanded]";

addEventListener("click", (event) => {
  if (event.detail > 1) {
    ignoreOn(pressable, event);
  }
}, { capture: true });

addEventListener("keydown", (event) => {
  if (event.repeat && event.key === "Enter") {
    ignoreOn(`${pressable}, form input`, event);
  }
}, { capture: true });

/**
 * @param {string} selector
 * @param {Event} event
 */
function ignoreOn(selector, event) {
  const control = event.target instanceof Element ? event.target.closest(selector) : null;
  if (control && !control.matches(repeatable)) {
    event.preventDefault();
    event.stopImmediatePropagation();
  }
}
