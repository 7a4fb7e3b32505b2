import {byId, make, setText, showList} from "./dom.js";

const ORDER = ["down", "unknown", "up"];

/** @param {Link & {side: string}} link */
function drawLink({name, state, side, address, detail}) {
  const word = {up: "Up", down: "DOWN"}[state] ?? "Untried";
  const about = [side, address, detail].filter(Boolean).join(" · ");
  return make("li", "", make("span", `mark ${state}`, word),
              make("span", "", make("b", "", name), make("small", "", about)));
}

/** @param {State} state */
export function showLinks({peers, adapters}) {
  const links = [
    ...adapters.map((link) => ({...link, side: "Radio"})),
    ...peers.map((link) => ({...link, side: "MCPTT"})),
  ].sort((one, other) => ORDER.indexOf(one.state) - ORDER.indexOf(other.state));
  showList(byId("links"), links, drawLink);
  const up = links.filter((link) => link.state === "up").length;
  setText(byId("links-count"), `${up} of ${links.length} up`);
}
