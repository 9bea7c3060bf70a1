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
    void navigator.clipboard.writeText(target.dataset.copy);
  }
});

skipChartsThatLeft();
watchStatusBar(topBar);
await connect();
