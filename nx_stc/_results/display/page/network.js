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

const isNamed = (node, text) => nodes.name[node].trim().toLowerCase() === text.trim().toLowerCase();

/** The nodes whose name holds `text`, with an exact match first. */
function findNodes(text) {
  const wanted = text.trim().toLowerCase();
  const found = indices(nodes.name).filter((v) => nodes.name[v].toLowerCase().includes(wanted));
  const distance = (v) => (nodes.name[v] === text ? -2 : isNamed(v, text) ? -1 : nodes.name[v].length);
  return found.sort((a, b) => distance(a) - distance(b));
}

/** The links that must be switched: those of the tree on, and the others off. */
const toSwitch = (pairs) => indices(pairs.u).filter((i) => pairs.status?.[i].startsWith("to "));
const overloaded = indices(tree.u).filter((i) => tree.isOverloaded?.[i]);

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

const withUnit = (title, unit) => (data.hasUnits ? `${title}, ${unit}` : title);
const formatLimit = (x) => (x === null ? "no limit" : formatNumber(x));

/** The columns that links may have, in the order shown: the title, and how a value is written. */
const FIGURES = {
  utilisation: ["Utilisation", formatShare],
  load: ["Load", formatNumber],
  flow: [withUnit("Apparent power", "kVA"), formatNumber],
  rating: [withUnit("Rating", "kVA"), formatLimit],
  loading: ["Loading", formatShare],
  real: [withUnit("Real", "kW"), formatNumber],
  reactive: [withUnit("Reactive", "kvar"), formatNumber],
  loss: [withUnit("Loss", "kW"), formatNumber],
  capacity: ["Capacity", formatLimit],
  weight: ["Weight", formatNumber],
  scenario: ["Worst scenario", String],
  isOverloaded: ["Overloaded", (x) => (x ? "yes" : "")],
  status: ["Status", String],
};
if (!overloaded.length) delete FIGURES.isOverloaded;

const figuresOf = (pairs) => Object.keys(FIGURES).filter((key) => key in pairs);

/** Children that are strings become text, and never markup. */
function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}
