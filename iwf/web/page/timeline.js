import {byId, make, setText, showList} from "./dom.js";
import {openLadder} from "./ladder.js";
import {clockText, dayText, shortId} from "./words.js";

/** @param {Entry & {subject: string, day: string}} entry */
function drawEntry(entry) {
  const {time, day, severity, text, subject} = entry;
  const button = make(
    "button", "", make("time", "", clockText(time)),
    make("span", `mark ${severity}`, make("span", "unseen", severity)),
    make("span", "", make("b", "", [day, subject].filter(Boolean).join(" · ")), text));
  button.setAttribute("aria-expanded", "false");
  button.setAttribute("aria-controls", "ladder-panel");
  button.addEventListener("click", () => openLadder(entry, subject, button));
  return make("li", "", button);
}

/** @param {State} state */
export function showTimeline({timeline, groups, time}) {
  const titles = new Map(groups.map((group) => [group.id, group.name]));
  const today = dayText(time);
  const entries = timeline.map((entry) => {
    const {group, radio} = entry;
    const about = [group && (titles.get(group) ?? shortId(group)), radio && `Radio ${radio}`];
    const day = dayText(entry.time);
    return {...entry, subject: about.filter(Boolean).join(" · "), day: day === today ? "" : day};
  });
  showList(byId("timeline"), entries.reverse(), drawEntry);
  setText(byId("timeline-count"), entries.length ? "an entry opens its ladder" : "no incident yet");
}

/**
 * The arrow keys move between entries.
 * @param {KeyboardEvent} event
 */
export function onTimelineKey(event) {
  const row = document.activeElement?.closest("li");
  const neighbours = {ArrowDown: row?.nextElementSibling, ArrowUp: row?.previousElementSibling};
  const next = neighbours[/** @type {keyof typeof neighbours} */ (event.key)];
  if (!next) return;
  event.preventDefault();
  next.querySelector("button")?.focus();
}
