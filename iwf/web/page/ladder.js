// The messages around one entry of the timeline. The ladder never covers the calls for help.
import {byId, make, setText, showList} from "./dom.js";
import {causeOf, fetchJson} from "./feed.js";
import {clockText} from "./words.js";

const BEFORE = 10000;
const AFTER = 15000;
/** A ladder costs the daemon more than its state does. */
const REFRESH = 2000;
const MOST_STEPS = 500;
const LANES = ["radio", "gateway", "mcptt"];

/** @typedef {{at: number, text: string, step?: Step}} Rung */
/** @typedef {{entry: Entry, opener: HTMLElement, due: number, whole: boolean}} Opened */

/** @type {Opened | undefined} */
let opened;

/** @param {Rung} rung */
function drawRung({at, text, step}) {
  const clock = clockText(at);
  const time = make("time", "", make("span", "", clock.slice(0, 6)),
                    `${clock.slice(6)}.${String(at % 1000).padStart(3, "0")}`);
  if (!step) return make("li", "chosen", time, make("p", "", text));
  const {from, to, layer} = step;
  const way = LANES.indexOf(to) < LANES.indexOf(from) ? "leftward" : "";
  const spoken = make("span", "unseen", `${from} to ${to}: `);
  const arrow = make("p", `arrow ${layer} ${way}`, spoken, text);
  const sides = [make("div", "", arrow), make("div", "")];
  return make("li", "", time, ...(from === "radio" || to === "radio" ? sides : sides.reverse()));
}

/**
 * @param {Entry} entry
 * @returns {Promise<{steps?: Step[], note: string}>}
 */
async function fetchSteps({time, group, radio}) {
  const query = new URLSearchParams({from: String(time - BEFORE), to: String(time + AFTER)});
  if (group) query.set("group", group);
  else if (radio) query.set("radio", String(radio));
  try {
    const steps = /** @type {Step[]} */ (await fetchJson(`page/ladder?${query}`));
    let note = "";
    if (!steps.length) note = "The gateway remembers no message from that time.";
    if (steps.length >= MOST_STEPS) note = `Only the first ${MOST_STEPS} messages are shown.`;
    return {steps, note};
  } catch (error) {
    return {note: `The gateway gave no ladder. ${causeOf(error)}`};
  }
}

/**
 * @param {Entry} entry
 * @param {Step[]} steps
 */
function showSteps({time, text}, steps) {
  /** @type {Rung[]} */
  const rungs = steps.map((step) => ({at: Date.parse(step.time), text: step.text, step}));
  rungs.push({at: time, text});
  const list = byId("ladder");
  const first = !list.firstElementChild;
  showList(list, rungs.sort((one, other) => one.at - other.at), drawRung);
  const chosen = list.querySelector(".chosen");
  if (first && chosen instanceof HTMLElement) {
    list.scrollTop = chosen.offsetTop - list.clientHeight / 2;
  }
}

/**
 * A failure leaves the steps that are shown, and is followed by another try.
 * @param {Opened} ladder
 */
function load(ladder) {
  ladder.due = Infinity;
  fetchSteps(ladder.entry).then(({steps, note}) => {
    ladder.due = performance.now() + REFRESH;
    if (ladder !== opened) return;
    if (steps) showSteps(ladder.entry, steps);
    else ladder.whole = false;
    setText(byId("ladder-note"), note);
  });
}

/**
 * A recent entry's ladder is still growing.
 * @param {State} state
 */
export function refreshLadder({time}) {
  if (!opened || performance.now() < opened.due || opened.whole) return;
  opened.whole = time > opened.entry.time + AFTER;
  load(opened);
}

/** @param {Opened | undefined} ladder */
function setOpened(ladder) {
  opened?.opener.setAttribute("aria-expanded", "false");
  ladder?.opener.setAttribute("aria-expanded", "true");
  opened = ladder;
  showList(byId("ladder"), [], drawRung);
  byId("ladder-panel").hidden = !ladder;
  byId("board").classList.toggle("laddered", Boolean(ladder));
}

/**
 * @param {Entry} entry
 * @param {string} subject
 * @param {HTMLElement} opener
 */
export function openLadder(entry, subject, opener) {
  const ladder = {entry, opener, due: 0, whole: false};
  setOpened(ladder);
  setText(byId("ladder-subject"), `${subject || "all groups"} · around ${clockText(entry.time)}`);
  setText(byId("ladder-note"), "Loading…");
  byId("ladder").focus({preventScroll: true});
  byId("ladder-panel").scrollIntoView({block: "nearest"});
  load(ladder);
}

export function closeLadder() {
  opened?.opener.focus();
  setOpened(undefined);
}
