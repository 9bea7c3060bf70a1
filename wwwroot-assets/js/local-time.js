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
