// Joins the picture, the details, the search and the tables.

const byId = (id) => document.getElementById(id);
const MOST_LEFT_OUT_AT_FIRST = 5000;

const map = new TreeMap(byId("map"), (hit) => (hit ? select(hit.pairs, hit.i) : show(NOTHING)));
const NOTHING = [{}, [element("p", { className: "hint" }, `Click a ${LINK} to see what it carries.`)]];
const tables = new Map();

function show([lit, words], pairs = null, i = null) {
  const details = byId("details"), hadFocus = details.contains(document.activeElement);
  map.lit = lit;
  map.redraw();
  details.replaceChildren(...words);
  details.scrollTop = 0;
  if (hadFocus) details.focus({ preventScroll: true });
  byId("found").textContent = "";
  for (const [own, table] of tables) table.mark(own === pairs ? i : null);
}

function select(pairs, i) {
  show((pairs === tree ? aboutTreeLink : aboutLeftOut)(i, visitLink), pairs, i);
}

const bringIntoView = () => byId("explorer").scrollIntoView({ block: "start" });

function visitLink(pairs, i) {
  select(pairs, i);
  map.visit(map.lit.nodes);
  bringIntoView();
}

/** The others that match stay listed, to choose from. */
function visitNode(node, found) {
  const [lit, words] = node === undefined ? [{}, []] : aboutNode(node, visitLink);
  const others = found.filter((v) => v !== node);
  if (others.length) {
    words.push(element("h4", {}, "Other matches"), list(others, (v) => nodes.name[v], (v) => visitNode(v, found)));
  }
  show([lit, words]);
  if (node !== undefined) map.visit([node]);
}

/** Where some nodes are missing, a part of a name may be the whole name of one of those. */
byId("search").oninput = ({ target: { value } }) => {
  if (!value.trim() && !nodes.name.includes(value)) return show(NOTHING);
  const found = findNodes(value), text = `“${value.trim()}”`;
  const isFound = found.length && (data.hasAllNodes || isNamed(found[0], value));
  visitNode(isFound ? found[0] : undefined, found);
  if (!isFound) {
    const answer = data.hasAllNodes ? `No ${NODE} has ${text} in its name.` : `${text} is not in this report.`;
    byId("found").textContent = answer;
    byId("details").prepend(answer);
  }
  bringIntoView();
};

const layoutButtons = Object.entries(data.layouts).map(([name, layout]) => element("button", {
  onclick({ target }) {
    for (const button of layoutButtons) button.setAttribute("aria-pressed", button === target);
    map.setLayout(layout);
  },
}, name));
byId("layouts").append(...layoutButtons);
layoutButtons[0].click();

byId("zoom-in").onclick = () => map.zoom(1.6);
byId("zoom-out").onclick = () => map.zoom(1 / 1.6);
byId("fit").onclick = () => map.fit();
byId("traffic-key").hidden = !demands.u.length;
byId("show-left-out").onchange = ({ target }) => {
  map.showsLeftOut = target.checked;
  map.redraw();
};
byId("show-left-out").checked = map.showsLeftOut = data.hasAllNodes
  && leftOut.u.length <= MOST_LEFT_OUT_AT_FIRST && layoutButtons[0].textContent !== "Radial";

byId("overload-key").hidden = !overloaded.length;
byId("add-key").hidden = !toSwitch(tree).length;
byId("remove-key").hidden = !toSwitch(leftOut).length;

for (const [id, pairs, title] of [["busiest", tree, FIGURES[HEAT_KEY][0]], ["left-out", leftOut, "Status"]]) {
  tables.set(pairs, showTable(byId(id), pairs, title, (i) => visitLink(pairs, i)));
}
// Where there is something to switch, the opening picture shows only that.
const [busiest] = tables.get(tree).rows, hasChanges = toSwitch(tree).length + toSwitch(leftOut).length;
if (busiest === undefined || hasChanges) show(NOTHING);
else select(tree, busiest);

// When a phone is turned, the page flows anew, and what was in view would move away.
let [lastWidth, wasInView] = [innerWidth, false];
addEventListener("scroll", () => {
  if (innerWidth === lastWidth) wasInView = Math.abs(byId("explorer").getBoundingClientRect().top) < innerHeight / 3;
});
addEventListener("resize", () => {
  if (wasInView && innerWidth !== lastWidth) bringIntoView();
  lastWidth = innerWidth;
});
