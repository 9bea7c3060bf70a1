/** Starts the page's live connection, marks the page stale while it is down, and brings it back. */

const serverTimeoutMs = 8_000;
const retryMs = 1_000;
const renewCookieMs = 30 * 60_000;

let reconnecting = false;
let leaving = false;

export async function connect() {
  // Blazor shows this banner when the circuit has failed for good.
  const failed = /** @type {HTMLElement} */ (document.getElementById("blazor-error-ui"));
  new MutationObserver(() => document.body.classList.add("stale")).observe(failed, { attributeFilter: ["style"] });

  // STOP is a form post, so the cookie must not lapse while a page is open.
  setInterval(() => askWhoIsSignedIn().catch(() => undefined), renewCookieMs);

  await Blazor.start({
    ssr: { disableDomPreservation: true },
    circuit: {
      configureSignalR: (connection) => connection.withServerTimeout(serverTimeoutMs),
      reconnectionHandler: { onConnectionDown: reconnect, onConnectionUp: () => showStale(false) },
    },
  });
}

/**
 * Follows a link that signs someone else in. The server cuts a connection whose sign-in has ended, so it is closed first.
 * @param {string} link
 */
export async function leaveFor(link) {
  leaving = true;
  await Promise.race([Blazor.pauseCircuit().catch(() => false), new Promise((resolve) => setTimeout(resolve, retryMs))]);
  location.assign(link);
}

function askWhoIsSignedIn() {
  return fetch("/api/v1/me", { cache: "no-store", signal: AbortSignal.timeout(serverTimeoutMs) });
}

/** @param {boolean} stale */
function showStale(stale) {
  document.body.classList.toggle("stale", stale);
  document.getElementById("connection-lost")?.toggleAttribute("hidden", !stale);
}

async function reconnect() {
  showStale(true);
  if (reconnecting || leaving) {
    return;
  }

  reconnecting = true;
  while (!(await tryReconnect().catch(() => false))) {
    await new Promise((resolve) => setTimeout(resolve, retryMs));
  }

  reconnecting = false;
}

/** Reloads only when the server has answered: the browser's own error page has no STOP. */
async function tryReconnect() {
  const { ok, status } = await askWhoIsSignedIn();
  if (!ok && status !== 401) {
    return false;
  }

  if (!ok || !(await Blazor.reconnect())) {
    location.reload();
  }

  return true;
}
