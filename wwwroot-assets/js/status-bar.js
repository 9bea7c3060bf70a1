/** Sends STOP without leaving the page, notices a silent server, and gives buttons their single keys. */

const silenceMs = 2_500;
const stopTimeoutMs = 1_500;

/** @param {HTMLElement} topBar */
export function watchStatusBar(topBar) {
  let timer = 0;
  const heard = () => {
    topBar.classList.remove("silent");
    clearTimeout(timer);
    timer = setTimeout(() => topBar.classList.add("silent"), silenceMs);
  };
  new MutationObserver(heard).observe(topBar, { subtree: true, attributeFilter: ["data-beat"] });
  heard();

  topBar.addEventListener("submit", (event) => {
    if (event.target instanceof HTMLFormElement && event.target.matches(".stop")) {
      event.preventDefault();
      void stop(event.target);
    }
  });

  // Captured, so that it also works inside a dialog, which keeps Tab to itself.
  addEventListener("keydown", (event) => {
    if (event.altKey && !event.ctrlKey && event.code === "KeyS") {
      event.preventDefault();
      /** @type {HTMLFormElement} */ (topBar.querySelector(".stop")).requestSubmit();
    }
  }, { capture: true });

  addEventListener("keydown", (event) => {
    const isTyping = event.target instanceof Element && event.target.closest("input, textarea, select");
    if (!isTyping && !event.ctrlKey && !event.altKey && !event.metaKey && !event.repeat && /^[a-z]$/i.test(event.key)) {
      /** @type {HTMLElement | null} */ (document.querySelector(`[data-key="${event.key.toLowerCase()}"]`))?.click();
    }
  });
}

/** @param {HTMLFormElement} form */
async function stop(form) {
  const warning = /** @type {HTMLElement} */ (document.getElementById("stop-unconfirmed"));

  // The request is never abandoned: however late, it should still arrive.
  const timer = setTimeout(() => (warning.hidden = false), stopTimeoutMs);
  const response = await fetch("/api/v1/stop", { method: "POST", keepalive: true }).catch(() => null);
  clearTimeout(timer);
  warning.hidden = response?.ok === true;
  if (response && !response.ok) {
    form.submit();
  }
}
