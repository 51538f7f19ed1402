// The report's data, which contents.py describes, and the questions that the page asks of it.

const data = JSON.parse(document.getElementById("data").textContent);
const { nodes, tree, leftOut, demands } = data;

const indices = (column) => Array.from(column.keys());

/** Whether `node` is in the branch whose top is `top`. */
const isBelow = (node, top) => top <= node && node < nodes.end[top];

/** Those of the `pairs` that the tree routes over its `link`. */
function crossing(pairs, link) {
  const top = tree.v[link];
  return indices(pairs.u).filter((i) => isBelow(pairs.u[i], top) !== isBelow(pairs.v[i], top));
}

/** The tree's links between two nodes. */
const route = (u, v) => indices(tree.v).filter((i) => isBelow(u, tree.v[i]) !== isBelow(v, tree.v[i]));

const linksAt = (node) => indices(tree.v).filter((i) => tree.u[i] === node || tree.v[i] === node);

/** The ends of a pair, in the direction of its flow if it has one. */
const endsOf = (pairs, i) => (pairs.isUpward?.[i] ? [pairs.v[i], pairs.u[i]] : [pairs.u[i], pairs.v[i]]);

const isDirected = (pairs) => (data.isDuplex && pairs !== leftOut) || (data.isFeeder && pairs === tree);

function pairName(pairs, i) {
  const [u, v] = endsOf(pairs, i);
  return `${nodes.name[u]} ${isDirected(pairs) ? "→" : "–"} ${nodes.name[v]}`;
}

/** The nodes whose name holds `text`, with an exact match first. */
function findNodes(text) {
  const wanted = text.toLowerCase();
  const found = indices(nodes.name).filter((v) => nodes.name[v].toLowerCase().includes(wanted));
  const distance = (v) => (nodes.name[v] === text ? -1 : nodes.name[v].length);
  return found.sort((a, b) => distance(a) - distance(b));
}

const sixDigits = new Intl.NumberFormat("en", { maximumSignificantDigits: 6 });

function formatNumber(x) {
  if (typeof x === "string") return BigInt(x).toLocaleString("en");
  if (x !== 0 && (Math.abs(x) < 1e-6 || Math.abs(x) >= 2 ** 53)) return x.toExponential(5);
  return Number.isInteger(x) ? x.toLocaleString("en") : sixDigits.format(x);
}

/** A link that is only just overloaded must not read as 100%. */
function formatShare(x) {
  const digits = x > 1 && x < 1.001 ? 9 : 4;
  return `${(100 * x).toLocaleString("en", { maximumSignificantDigits: digits })}%`;
}

/** The columns that links may have, in the order shown: the title, and how a value is written. */
const FIGURES = {
  utilisation: ["Utilisation", formatShare],
  load: ["Load", formatNumber],
  flow: ["Apparent power", formatNumber],
  real: ["Real", formatNumber],
  reactive: ["Reactive", formatNumber],
  loss: ["Loss", formatNumber],
  capacity: ["Capacity", (x) => (x === null ? "no limit" : formatNumber(x))],
  weight: ["Weight", formatNumber],
  status: ["Status", String],
};

const figuresOf = (pairs) => Object.keys(FIGURES).filter((key) => key in pairs);

/** Children that are strings become text, and never markup. */
function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}
