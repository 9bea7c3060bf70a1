const zones = new Intl.DateTimeFormat(undefined, { timeZoneName: "short" });

/** Shows its `datetime` as year-month-day and 24-hour time in the browser's zone, and names the zone. */
export class LocalTime extends HTMLElement {
  static observedAttributes = ["datetime"];

  attributeChangedCallback() {
    const time = new Date(this.getAttribute("datetime") ?? "");
    const wallClock = new Date(time.getTime() - time.getTimezoneOffset() * 60_000).toISOString().slice(0, 19).replace("T", " ");
    const zone = zones.formatToParts(time).find((part) => part.type === "timeZoneName");
    this.textContent = `${wallClock} ${zone?.value ?? ""}`;
  }
}

/**
 * The span between two fields of type `datetime-local`, read in the zone that `LocalTime` shows. Where the clocks go back
 * and a time occurs twice, the span takes the wider meaning.
 * @param {HTMLInputElement} fromField
 * @param {HTMLInputElement} toField
 */
export function spanOf(fromField, toField) {
  if (!fromField.reportValidity() || !toField.reportValidity()) {
    return { isValid: false };
  }

  const from = fromField.value ? new Date(fromField.value) : null;
  const to = toField.value ? new Date(toField.value) : null;
  return { isValid: true, from, to: to && lastOccurrence(to) };
}

/**
 * The span from the start of one day to the end of another, in the same zone. Days are written year-month-day.
 * @param {string | null} firstDay
 * @param {string | null} lastDay
 */
export function spanOfDays(firstDay, lastDay) {
  const from = firstDay ? new Date(`${firstDay}T00:00`) : null;
  const to = lastDay ? new Date(`${lastDay}T24:00`) : null;
  return { isValid: true, from, to };
}

/** @param {Date} time */
function lastOccurrence(time) {
  const offsetAfterMin = new Date(time.getTime() + 86_400_000).getTimezoneOffset();
  const again = new Date(time.getTime() + (offsetAfterMin - time.getTimezoneOffset()) * 60_000);
  return again > time && again.getTimezoneOffset() === offsetAfterMin ? again : time;
}
