// Places are percentages, so the plots fit their boxes while their text keeps its size.
import {byId, make, showList} from "./dom.js";
import {clockText, delayText} from "./words.js";

/** @typedef {{tag: string, text?: string, with: Record<string, string | number>}} Figure */

/** @type {[Direction, string][]} */
const DIRECTIONS = [["to_mcptt", "Radio to MCPTT"], ["to_radio", "MCPTT to radio"]];
const MOST_LABELS = 5;
const SQUARE = {width: 8, height: 8, transform: "translate(-4 -4)"};

/** @param {number} share */
const percent = (share) => `${(100 * share).toFixed(2)}%`;

/** @param {Figure} figure */
function drawFigure(figure) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", figure.tag);
  for (const [name, value] of Object.entries(figure.with)) element.setAttribute(name, `${value}`);
  element.textContent = figure.text ?? "";
  return element;
}

/**
 * @param {number} height
 * @param {string} text
 * @returns {Figure[]}
 */
function level(height, text) {
  const y = percent(1 - height);
  return [
    {tag: "line", with: {x1: 0, x2: "100%", y1: y, y2: y}},
    {tag: "text", text, with: {x: "-0.7em", y, dy: "0.35em", "text-anchor": "end"}},
  ];
}

/**
 * @param {number} along
 * @param {string} text
 * @returns {Figure}
 */
function label(along, text, anchor = "middle") {
  const place = {x: percent(along), y: "100%", dy: "1.5em", "text-anchor": anchor};
  return {tag: "text", text, with: place};
}

/**
 * In order of time, on a scale of powers of ten.
 * @param {Access[]} access
 */
function latestPlot(access) {
  const decades = Math.ceil(Math.log10(Math.max(1000, ...access.map(({ms}) => ms))));
  const figures = [];
  for (let power = 0; power <= decades; power += 1) {
    figures.push(...level(power / decades, delayText(10 ** power)));
  }
  access.forEach(({ms, direction, time}, at) => {
    const x = percent((at + 0.5) / access.length);
    const y = percent(1 - Math.log10(Math.max(1, ms)) / decades);
    figures.push(direction === "to_mcptt"
      ? {tag: "circle", with: {class: direction, cx: x, cy: y, r: 5}}
      : {tag: "rect", with: {class: direction, x, y, ...SQUARE}});
    if (at === 0) figures.push(label(0, clockText(time), "start"));
    else if (at === access.length - 1) figures.push(label(1, clockText(time), "end"));
  });
  return figures;
}

/**
 * Each pair of bars stands between the bounds of its bucket.
 * @param {Spread[]} spreads
 */
function spreadPlot(spreads) {
  const top = 2 * Math.ceil(Math.max(1, ...spreads.flatMap(({counts}) => counts)) / 2);
  const compact = new Intl.NumberFormat("en", {notation: "compact"});
  const figures = [0, 0.5, 1].flatMap((height) => level(height, compact.format(top * height)));
  const bounds = spreads[0]?.bounds ?? [];
  const slot = 1 / (bounds.length + 1);
  bounds.forEach((bound, at) => {
    if (at % Math.ceil(bounds.length / MOST_LABELS) !== 0) return;
    const x = percent((at + 1) * slot);
    figures.push(label((at + 1) * slot, delayText(bound)),
                 {tag: "line", with: {x1: x, x2: x, y1: 0, y2: "106%"}});
  });
  for (const {direction, counts} of spreads) {
    counts.forEach((count, at) => {
      if (!count) return;
      const height = Math.max(0.02, count / top);
      figures.push({tag: "rect", with: {
        class: direction,
        x: percent((at + (direction === "to_mcptt" ? 0.1 : 0.55)) * slot),
        y: percent(1 - height),
        width: percent(0.35 * slot),
        height: percent(height),
      }});
    });
  }
  return figures;
}

/** @param {State} state */
export function showPlots({access, spreads}) {
  const keys = DIRECTIONS.map(([direction, name]) => {
    const times = access.filter((one) => one.direction === direction).map(({ms}) => ms);
    times.sort((one, other) => one - other);
    const [median, worst] = [times[times.length >> 1], times[times.length - 1]].map(delayText);
    const figures = times.length ? `median ${median}, worst ${worst}` : "none yet";
    return [direction, `${name}: ${figures}`];
  });
  showList(byId("access-key"), keys, ([direction, text]) => make("li", `mark ${direction}`, text));
  showList(byId("access-latest"), latestPlot(access), drawFigure);
  showList(byId("access-spread"), spreadPlot(spreads), drawFigure);
}
