// A table of links that sorts by any column. Only its first rows are in the page at a time.

const PAGE = 100;
const byText = new Intl.Collator("en", { numeric: true }).compare;

function compareValues(a, b) {
  const [x, y] = [a, b].map((value) => (typeof value === "string" ? BigInt(value) : value ?? Infinity));
  return x < y ? -1 : x > y ? 1 : 0;
}

/** Each node's place in the order of the names, since comparing text is slow. */
let nameRanks;
function rankOfName(node) {
  if (!nameRanks) {
    nameRanks = [];
    const sorted = indices(nodes.name).sort((a, b) => byText(nodes.name[a], nodes.name[b]));
    sorted.forEach((v, rank) => (nameRanks[v] = rank));
  }
  return nameRanks[node];
}

function columnsOf(pairs) {
  const ends = ["From", "To"].map((title, side) => ({
    title,
    text: (i) => nodes.name[endsOf(pairs, i)[side]],
    value: (i) => rankOfName(endsOf(pairs, i)[side]),
  }));
  const figures = figuresOf(pairs).map((key) => {
    const [title, format] = FIGURES[key], values = pairs[key], isText = key === "status";
    const order = isText ? [...new Set(values)].sort() : null;
    const value = (i) => (isText ? order.indexOf(values[i]) : values[i]);
    return { title, value, text: (i) => format(values[i]), className: isText ? "" : "number", isFalling: true };
  });
  return [...ends, ...figures];
}

/** Fill `box` with a table sorted by the column with `title`, or else the first. Returns its order. */
function showTable(box, pairs, title, onChoose) {
  const rows = indices(pairs.u), columns = columnsOf(pairs), body = element("tbody");
  if (!rows.length) {
    box.append("There are none.");
    return rows;
  }
  const more = element("button", { className: "more", onclick: addRows });
  const heads = columns.map((column, place) => (
    element("th", { className: column.className ?? "" }, element("button", { onclick: () => sortBy(place) }, column.title))));

  function addRows() {
    for (const i of rows.slice(body.rows.length, body.rows.length + PAGE)) {
      const cells = columns.map(({ text, className = "" }) => element("td", { className }, text(i)));
      const onkeydown = (event) => event.key === "Enter" && onChoose(i);
      body.append(element("tr", { tabIndex: 0, onclick: () => onChoose(i), onkeydown }, ...cells));
    }
    more.hidden = body.rows.length === rows.length;
    more.textContent = `Show more (${formatNumber(body.rows.length)} of ${formatNumber(rows.length)})`;
  }

  function sortBy(place) {
    const now = heads[place].getAttribute("aria-sort"), values = indices(pairs.u).map(columns[place].value);
    const isFalling = now ? now === "ascending" : columns[place].isFalling;
    rows.sort((a, b) => (isFalling ? -1 : 1) * compareValues(values[a], values[b]));
    for (const head of heads) head.removeAttribute("aria-sort");
    heads[place].setAttribute("aria-sort", isFalling ? "descending" : "ascending");
    body.replaceChildren();
    addRows();
  }

  const table = element("table", {}, element("thead", {}, element("tr", {}, ...heads)), body);
  box.append(element("div", { className: "rows" }, table), more);
  sortBy(Math.max(columns.findIndex((column) => column.title === title), 0));
  return rows;
}
