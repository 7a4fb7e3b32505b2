import {byId, make, setText, showList} from "./dom.js";
import {ageText, clockText, counted, shortId} from "./words.js";

/** @typedef {Incident & {withAlert?: boolean}} Card */

const KINDS = {
  emergency: {look: "emergency", word: "Emergency", many: "emergencies", rank: 0},
  alert: {look: "alert", word: "Alert", many: "alerts", rank: 1},
  imminent_peril: {look: "peril", word: "Imminent peril", many: "imminent perils", rank: 2},
};
const MOST_IN_FULL = 4;

/**
 * One person's emergency and alert are one card, which is delivered once both are.
 * @param {Incident[]} incidents
 */
function cardsOf(incidents) {
  /** @type {Card[]} */
  const cards = [];
  /** @type {Map<string, Card>} */
  const emergencies = new Map();
  for (const incident of incidents) {
    const key = JSON.stringify([incident.user, incident.radio, incident.group, incident.other]);
    const card = incident.kind === "alert" ? emergencies.get(key) : undefined;
    if (card) {
      card.withAlert = true;
      card.delivered = card.delivered && incident.delivered;
      card.position = incident.position ?? card.position;
      card.since = Math.min(card.since || incident.since, incident.since || card.since);
    } else {
      const fresh = {...incident};
      cards.push(fresh);
      if (incident.kind === "emergency") emergencies.set(key, fresh);
    }
  }
  return cards.sort((one, other) =>
    KINDS[one.kind].rank - KINDS[other.kind].rank ||
    Number(one.delivered) - Number(other.delivered));
}

/**
 * @param {string} classes
 * @param {Node | string} large
 * @param {string} small
 */
function cell(classes, large, small) {
  return make("div", classes, large, make("small", "", small));
}

/** @param {Card} card */
function whoCell({name, radio, user}) {
  if (radio === undefined) return cell("who", name || shortId(user) || "Unknown user", user);
  const number = radio ? `Radio ${radio}` : "Unidentified radio";
  return cell("who", name || number, name ? number : user);
}

/** @param {Card} card */
function groupCell({group, group_name: name, talkgroup, adapter, other}) {
  if (group === undefined) return cell("group", `Private, to ${shortId(other)}`, other);
  return cell("group", name || shortId(group), `Talkgroup ${talkgroup} on ${adapter}`);
}

/** @param {Card} card */
function whereCell({position}) {
  if (!position) return cell("where", "No position", "");
  return cell("where", position.map((part) => part.toFixed(4)).join(", "), "Position");
}

/** @param {Card} card */
function drawCard(card) {
  const {look, word} = KINDS[card.kind];
  const age = make("time", "", "Unknown");
  if (card.since) age.dataset.since = String(card.since);
  const side = card.radio === undefined ? "to the radio link" : "to MCPTT";
  return make(
    "li", `incident ${look}`,
    cell("kind", make("span", `mark ${look}`, word), card.withAlert ? "with alert" : ""),
    whoCell(card), groupCell(card), whereCell(card),
    cell("age", age, card.since ? `since ${clockText(card.since)}` : ""),
    card.delivered
      ? cell("delivery", make("span", "mark up", "Delivered"), side)
      : cell("delivery waiting", make("span", "mark down", "Not delivered"), side));
}

/**
 * Returns how many cards there are.
 * @param {State} state
 */
export function showIncidents({incidents, time}) {
  const cards = cardsOf(incidents);
  const list = byId("incidents");
  showList(list, cards, drawCard);
  list.classList.toggle("many", cards.length > MOST_IN_FULL);
  for (const age of list.querySelectorAll("time")) {
    if (age.dataset.since) setText(age, ageText(time - Number(age.dataset.since)));
  }

  const counts = Object.entries(KINDS).flatMap(([kind, {word, many}]) => {
    const count = cards.filter((card) => card.kind === kind).length;
    return count ? [counted(count, word.toLowerCase(), many)] : [];
  });
  const waiting = cards.filter((card) => !card.delivered).length;
  if (waiting) counts.push(`${waiting} not delivered`);
  setText(byId("help-count"), counts.join(" · "));
  byId("calm").hidden = cards.length > 0;
  return cards.length;
}
