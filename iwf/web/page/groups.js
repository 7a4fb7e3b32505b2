import {byId, make, setText, showList} from "./dom.js";
import {counted, shortId} from "./words.js";

/** @typedef {Record<"title" | "about" | "look" | "words" | "talker" | "foot", string>} Tile */

/** A talker does not move a tile, or the board would never stand still. */
const ORDER = ["emergency", "alert", "peril", "call", "idle"];

/**
 * @param {Group} group
 * @returns {[string, string]} Its look, and the words for it.
 */
function conditionOf({emergency, imminent_peril: peril, alerts, undelivered, call}) {
  const waiting = undelivered ? "NOT DELIVERED" : "";
  if (emergency) return ["emergency", waiting || "EMERGENCY"];
  if (alerts) return ["alert", waiting || counted(alerts, "ALERT", "ALERTS")];
  if (peril) return ["peril", waiting || "PERIL"];
  if (waiting) return ["alert", waiting];
  return call ? ["call", "In call"] : ["idle", "Idle"];
}

/**
 * @param {Group} group
 * @param {State["names"]} names
 * @returns {Tile}
 */
function groupTile(group, names) {
  const {id, name, talkgroup, adapter, talker} = group;
  const [look, words] = conditionOf(group);
  return {
    title: name || shortId(id),
    about: `${id}, talkgroup ${talkgroup} on ${adapter}`,
    look,
    words,
    foot: `Talkgroup ${talkgroup}`,
    talker: talker ? names[talker] || shortId(talker) : "",
  };
}

/**
 * @param {PrivateCall} call
 * @returns {Tile}
 */
function privateTile({radio, user, adapter, priority, state}) {
  const urgent = priority === "emergency";
  return {
    title: `${radio} and ${shortId(user)}`,
    about: `Private call of radio ${radio} on ${adapter} and ${user}`,
    look: urgent ? "emergency" : "call",
    words: urgent ? "EMERGENCY" : {calling: "Calling", ringing: "Ringing"}[state] ?? "In call",
    foot: "Private call",
    talker: "",
  };
}

/** @param {Tile} tile */
function drawTile({title, about, look, words, talker, foot}) {
  const tile = make("li", `tile ${look}`, make("b", "", title),
                    make("span", `state mark ${look}`, words));
  tile.title = `${title}\n${about}`;
  if (talker) {
    tile.classList.add("talking");
    tile.append(make("span", "mark talking", make("span", "unseen", "Talking: "), talker));
  } else {
    tile.append(make("small", "", foot));
  }
  return tile;
}

/**
 * @param {State} state
 * @param {string} filter
 */
export function showGroups({groups, names, private_calls: calls}, filter) {
  const tiles = [...groups.map((group) => groupTile(group, names)), ...calls.map(privateTile)];
  const wanted = filter.toLowerCase().split(/\s+/).filter(Boolean);
  const shown = tiles.filter(({title, about, words, talker}) =>
    wanted.every((word) => `${title} ${about} ${words} ${talker}`.toLowerCase().includes(word)));
  shown.sort((one, other) => ORDER.indexOf(one.look) - ORDER.indexOf(other.look));
  showList(byId("groups"), shown, drawTile);

  const busy = groups.filter((group) => conditionOf(group)[0] !== "idle").length;
  const counts = [`${busy} of ${groups.length} busy`];
  if (calls.length) counts.push(counted(calls.length, "private call"));
  if (wanted.length) counts.push(`the filter shows ${shown.length}`);
  setText(byId("groups-count"), counts.join(" · "));
}
