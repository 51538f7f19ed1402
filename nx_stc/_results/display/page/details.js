// What choosing a link or a node does: each function returns what to light, and what to say.

const MOST_LISTED = 12, MORE_LISTED = 500;
const [LINK, NODE] = data.isFeeder ? ["line", "bus"] : ["link", "node"];

function counted(count, noun, isAll = true) {
  const ending = count === 1 ? "" : noun.endsWith("s") ? "es" : "s";
  return `${isAll ? "" : "at least "}${formatNumber(count)} ${noun}${ending}`;
}

/** With `choose`, each item is a button. The last button lists more. */
function list(items, text, choose) {
  const made = element("ul");
  const item = (i) => element("li", {}, choose ? element("button", { onclick: () => choose(i) }, text(i)) : text(i));

  function extend(from, to) {
    const rows = items.slice(from, to).map(item);
    if (items.length > to) {
      const onclick = () => {
        made.lastChild.remove();
        Object.assign(extend(to, to + MORE_LISTED), { tabIndex: -1 }).focus();
      };
      rows.push(element("li", {}, element("button", { onclick }, `and ${formatNumber(items.length - to)} more`)));
    }
    made.append(...rows);
    return rows[0];
  }

  extend(0, MOST_LISTED);
  return made;
}

/** The largest first, if the pairs have the column `key`. */
function pairList(pairs, which, key, choose) {
  const values = pairs[key], format = FIGURES[key]?.[1] ?? formatNumber;
  if (values) which.sort((a, b) => compareValues(values[b], values[a]));
  const text = (i) => pairName(pairs, i) + (values ? `: ${format(values[i])}` : "");
  return list(which, text, choose && ((i) => choose(pairs, i)));
}

function figureLines(pairs, i) {
  const keys = figuresOf(pairs).filter((key) => FIGURES[key][1](pairs[key][i]));
  return keys.map((key) => element("p", {}, `${FIGURES[key][0]}: `, element("b", {}, FIGURES[key][1](pairs[key][i]))));
}

const HEAT_KEY = figuresOf(tree)[0];

/** A duplex link's load is only the traffic in its direction, so the rest is listed apart. */
function trafficLists(link, traffic) {
  const isAlong = (d) => !data.isDuplex || isBelow(demands.u[d], tree.v[link]) === Boolean(tree.isUpward[link]);
  const section = (title, which) => [
    element("h4", {}, `${title}: ${counted(which.length, "demand", data.hasAllDemands)}`),
    pairList(demands, which, "amount"),
  ];
  const back = data.isDuplex ? section("The other way", traffic.filter((d) => !isAlong(d))) : [];
  return [...section("Traffic over it", traffic.filter(isAlong)), ...back];
}

function aboutTreeLink(i, choose) {
  const cut = crossing(leftOut, i), traffic = crossing(demands, i), top = tree.v[i];
  const others = counted(cut.length, data.isFeeder ? "open line" : "other link", data.hasAllLeftOut);
  const words = [
    element("h3", {}, pairName(tree, i)),
    ...figureLines(tree, i),
    element("p", {}, `Beyond it, shaded: ${counted(nodes.size[top], NODE)}.`),
    element("h4", {}, `Its cut: ${others}`),
  ];
  if (cut.length) {
    const carries = !data.isFeeder && ("weight" in leftOut || !(demands.u.length || "scenario" in tree));
    const meaning = carries ? "Each sends its weight over this one." : "These join the same two sides.";
    words.push(element("p", { className: "quiet" }, meaning));
    words.push(pairList(leftOut, cut, carries ? "weight" : "capacity", choose));
  }
  if (data.scenarios.length) {
    const text = ([name, loads]) => `${name}: ${formatNumber(loads[i])}`;
    words.push(element("h4", {}, "Its load in each scenario"), list(data.scenarios, text));
  }
  if (demands.u.length) words.push(...trafficLists(i, traffic));
  const lit = { cut: cut.slice(0, MOST_LIT), traffic: traffic.slice(0, MOST_LIT) };
  if (Math.max(cut.length, traffic.length) > MOST_LIT) {
    words.push(element("p", { className: "quiet" }, `The first ${formatNumber(MOST_LIT)} are drawn.`));
  }
  return [{ ...lit, links: [i], beyond: top, nodes: [tree.u[i], top] }, words];
}

function aboutLeftOut(i, choose) {
  const ends = [leftOut.u[i], leftOut.v[i]], links = route(...ends);
  const words = [
    element("h3", {}, pairName(leftOut, i)),
    element("p", {}, data.isFeeder ? "This line is open." : "This link is left out."),
    ...figureLines(leftOut, i),
    element("h4", {}, `The tree's way round: ${counted(links.length, LINK, data.hasAllNodes)}`),
    pairList(tree, links, HEAT_KEY, choose),
  ];
  return [{ links, cut: [i], nodes: ends }, words];
}

function aboutNode(node, choose) {
  const links = linksAt(node), count = counted(links.length, LINK, data.hasAllNodes);
  const heading = links.length || data.hasAllNodes ? `In the tree: ${count}` : `Its ${LINK}s of the tree are not in this report.`;
  const words = [element("h3", {}, nodes.name[node]), element("h4", {}, heading)];
  return [{ nodes: [node] }, [...words, pairList(tree, links, HEAT_KEY, choose)]];
}
