import {byId, make, setText, showList} from "./dom.js";
import {Feed} from "./feed.js";
import {showGroups} from "./groups.js";
import {showIncidents} from "./incidents.js";
import {closeLadder, refreshLadder} from "./ladder.js";
import {showLinks} from "./links.js";
import {showPlots} from "./plots.js";
import {onTimelineKey, showTimeline} from "./timeline.js";
import {ageText, clockText, counted} from "./words.js";

/** More would push the groups off a wall. */
const MOST_FAULTS = 4;

const feed = new Feed();
const filter = /** @type {HTMLInputElement} */ (byId("filter"));
let verdict = {look: "unknown", words: "Connecting…"};

/**
 * A card says better what is undelivered, and such lines would crowd out their cause.
 * @param {State} state
 */
function faultsOf({faults, incidents}) {
  if (incidents.every(({delivered}) => delivered)) return faults;
  return faults.filter((line) => !line.includes(": undelivered calls for help:"));
}

/**
 * @param {State} state
 * @param {number} calls How many calls for help there are.
 */
function verdictOf(state, calls) {
  const faults = faultsOf(state);
  const words = [
    calls && counted(calls, "call for help", "calls for help"),
    faults.length && counted(faults.length, "fault"),
    state.draining && "Draining",
  ].filter(Boolean).join(" · ");
  if (calls) return {look: "emergency", words};
  return words ? {look: "warning", words} : {look: "up", words: "All is well"};
}

/** @param {State} state */
function showState(state) {
  if (feed.state && feed.state.edition !== state.edition) location.reload();
  verdict = verdictOf(state, showIncidents(state));
  const faults = faultsOf(state).map((line) => `Fault: ${line}`);
  if (faults.length > MOST_FAULTS) {
    const rest = faults.splice(MOST_FAULTS - 1);
    faults.push(`${rest.length} more faults, which “iwfctl status” lists`);
  }
  if (state.draining) faults.push("Draining: the gateway starts no ordinary call");
  showList(byId("faults"), faults, (line) => make("li", "mark warning", line));
  setText(byId("domain"), state.domain);
  setText(byId("clock"), clockText(state.time));
  showGroups(state, filter.value);
  showLinks(state);
  showTimeline(state);
  showPlots(state);
  refreshLadder(state);
}

/** What was last known stays on the page, but nothing says that all is well. */
function showContact() {
  const lost = feed.lost();
  const {look, words} = lost ? {look: "down", words: "No contact"} : verdict;
  document.body.classList.toggle("unknown", lost || !feed.state);
  document.title = `${words} – ${feed.state?.domain || "gateway"}`;
  byId("verdict").className = `mark ${look}`;
  setText(byId("verdict"), words);
  byId("calm").className = lost ? "mark unknown" : "mark up";
  setText(byId("calm"), lost ? "Unknown" : "No emergency, alert or imminent peril");
  byId("lost").hidden = !lost;
  if (!lost) return;
  const stale = feed.state
    ? `What you see is from ${clockText(feed.state.time)}, ${ageText(feed.silence())} ago. `
    : "";
  setText(byId("lost-detail"), `${feed.cause || "It does not answer."} ${stale}Trying again.`);
}

filter.addEventListener("input", () => feed.state && showGroups(feed.state, filter.value));
byId("ladder-close").addEventListener("click", closeLadder);
byId("timeline").addEventListener("keydown", onTimelineKey);
document.addEventListener("keydown", (event) => {
  if (event.key === "Escape") closeLadder();
  if (event.key !== "/" || event.target === filter) return;
  event.preventDefault();
  closeLadder();
  filter.focus();
});
document.addEventListener("visibilitychange", showContact);
setInterval(showContact, 200);
feed.follow(showState);
