// Joins the picture, the details, the search and the tables.

const byId = (id) => document.getElementById(id);
const MOST_LEFT_OUT_AT_FIRST = 5000;

const map = new TreeMap(byId("map"), (hit) => show(hit ? about(hit.pairs, hit.i) : NOTHING));
const NOTHING = [{}, [`Click a ${LINK} to see what it carries.`]];

const about = (pairs, i) => (pairs === tree ? aboutTreeLink : aboutLeftOut)(i, visitLink);

function show([lit, words]) {
  map.lit = lit;
  map.redraw();
  byId("details").replaceChildren(...words);
}

function visitLink(pairs, i) {
  show(about(pairs, i));
  map.visit(map.lit.nodes);
  byId("explorer").scrollIntoView({ block: "nearest" });
}

/** The others that match stay listed, to choose from. */
function visitNode(node, found) {
  const [lit, words] = aboutNode(node, visitLink), others = found.filter((v) => v !== node);
  if (others.length) {
    words.push(element("h4", {}, "Other matches"), list(others, (v) => nodes.name[v], (v) => visitNode(v, found)));
  }
  show([lit, words]);
  map.visit([node]);
}

byId("search").oninput = ({ target: { value } }) => {
  const found = findNodes(value);
  if (!value) show(NOTHING);
  else if (found.length) visitNode(found[0], found);
  else show([{}, [`No ${NODE}${data.hasAllNodes ? "" : " in this report"} has “${value}” in its name.`]]);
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

const [busiest] = showTable(byId("busiest"), tree, FIGURES[HEAT_KEY][0], (i) => visitLink(tree, i));
showTable(byId("left-out"), leftOut, data.isFeeder ? "Status" : "From", (i) => visitLink(leftOut, i));
show(busiest === undefined ? NOTHING : about(tree, busiest));
