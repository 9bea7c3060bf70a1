import { connect, leaveFor } from "./connection.js";
import { LocalTime } from "./local-time.js";
import { skipChartsThatLeft } from "./plotly-loading.js";
import { watchStatusBar } from "./status-bar.js";

customElements.define("local-time", LocalTime);

// Dialogs start below the top bar, however many rows it has.
const topBar = /** @type {HTMLElement} */ (document.querySelector(".top-bar"));
new ResizeObserver(() => {
  document.documentElement.style.setProperty("--top-bar-height", `${topBar.offsetHeight}px`);
}).observe(topBar);

addEventListener("click", (event) => {
  const { target } = event;
  if (target instanceof HTMLAnchorElement) {
    /** @type {HTMLElement | null} */ (target.closest("[popover]"))?.hidePopover();
    if (target.pathname === "/account/link") {
      event.preventDefault();
      void leaveFor(target.href);
    }
  } else if (target instanceof HTMLElement && target.dataset.copy) {
    void copy(target, target.dataset.copy);
  }
});

/**
 * The button shows for a moment that it worked. Where the browser withholds the clipboard, the text is offered instead.
 * @param {HTMLElement} button
 * @param {string} text
 */
async function copy(button, text) {
  try {
    await navigator.clipboard.writeText(text);
    button.toggleAttribute("data-copied", true);
    setTimeout(() => button.removeAttribute("data-copied"), 1500);
  } catch {
    button.after(Object.assign(document.createElement("input"), { value: text, readOnly: true, ariaLabel: "Text to copy" }));
  }
}

skipChartsThatLeft();
watchStatusBar(topBar);
await connect();
