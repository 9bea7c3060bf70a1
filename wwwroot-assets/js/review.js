/** The review page's pointer and keys. They go to the server, which owns the view; places are fractions of the plot's width. */

/** @typedef {{ invokeMethodAsync(method: string, ...values: unknown[]): Promise<unknown> }} Panel */

const keys = ["+", "=", "-", "0", "[", "]", "ArrowLeft", "ArrowRight", "Home", "End", "Enter", "Delete", "Backspace"];
const leastDragPx = 5;
const gestureIntervalMs = 120;
let addressTimer = 0;

/**
 * Browsers limit how often the address may change, so it follows when the view comes to rest.
 * @param {string} address
 */
export function showAddress(address) {
  clearTimeout(addressTimer);
  addressTimer = setTimeout(() => {
    if (location.pathname === address.split("?")[0]) {
      history.replaceState(history.state, "", address);
    }
  }, 150);
}

/**
 * @param {HTMLElement | null} surface
 * @param {Panel} panel
 */
export function listen(surface, panel) {
  const area = surface?.querySelector(".review-overlay");
  if (!surface || !area) {
    return;
  }

  /** @param {MouseEvent} event */
  const placeOf = ({ clientX }) => {
    const { left, width } = area.getBoundingClientRect();
    return Math.min(Math.max((clientX - left) / width, 0), 1);
  };

  // A call fails once the page has gone or lost its connection, which the shell reports.
  /** @type {(method: string, ...values: unknown[]) => void} */
  const tell = (method, ...values) => void panel.invokeMethodAsync(method, ...values).catch(() => undefined);
  surface.addEventListener("keydown", (event) => {
    // Some layouts type brackets with AltGr, which arrives as Ctrl and Alt.
    if (keys.includes(event.key) && !event.metaKey && (event.ctrlKey === event.altKey || "[]".includes(event.key))) {
      event.preventDefault();
      tell("PressAsync", event.shiftKey && event.key.startsWith("Arrow") ? `Shift+${event.key}` : event.key);
    }
  });
  listenToDrags(surface, placeOf, (...values) => tell("GestureAsync", ...values));

  let [factor, place] = [1, 0];
  const zoom = paced(() => {
    tell("GestureAsync", "wheel", place, factor);
    factor = 1;
  });
  surface.addEventListener("wheel", (event) => {
    if (event.ctrlKey || event.metaKey) {
      event.preventDefault();
      [factor, place] = [factor * Math.exp(Math.min(Math.max(event.deltaY, -40), 40) / 100), placeOf(event)];
      zoom();
    }
  }, { passive: false });
  surface.dataset.listening = "true";
}

/**
 * @param {HTMLElement} surface
 * @param {(event: MouseEvent) => number} placeOf
 * @param {(gesture: string, place: number, other: number) => void} send
 */
function listenToDrags(surface, placeOf, send) {
  const band = /** @type {HTMLElement} */ (surface.querySelector(".review-drag"));
  surface.addEventListener("pointerdown", (down) => {
    if (down.button !== 0) {
      return;
    }

    const dragging = down.shiftKey ? "select" : (surface.dataset.dragging ?? "zoom");
    const ended = new AbortController();
    let [from, to, gesture] = [placeOf(down), placeOf(down), "point"];
    const pan = paced(() => {
      send("pan", from, to);
      from = to;
    });
    const end = () => {
      ended.abort();
      band.style.display = "";
    };

    surface.focus({ preventScroll: true });
    addEventListener("pointermove", (move) => {
      to = placeOf(move);
      gesture = Math.abs(move.clientX - down.clientX) >= leastDragPx ? dragging : gesture;
      if (gesture === "pan") {
        pan();
      } else if (gesture !== "point") {
        const [left, width] = [Math.min(from, to), Math.abs(to - from)].map((part) => `${100 * part}%`);
        Object.assign(band.style, { display: "block", left, width });
      }
    }, ended);
    addEventListener("pointercancel", end, ended);
    addEventListener("pointerup", () => {
      end();
      if (gesture !== "pan") {
        send(gesture, from, to);
      }
    }, ended);
  });
}

/**
 * Runs the action a moment after it is asked for, once however often it is asked meanwhile.
 * @param {() => void} action
 */
function paced(action) {
  let timer = 0;
  return () => {
    timer ||= setTimeout(() => {
      timer = 0;
      action();
    }, gestureIntervalMs);
  };
}
