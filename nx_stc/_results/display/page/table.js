// A table of links that sorts by any column. Only its first rows are in the page at a time.

const PAGE = 100, MOST_PRINTED = 2000;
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
    const [title, format] = FIGURES[key], values = pairs[key], isText = format === String;
    const order = isText ? [...new Set(values)].sort() : null;
    const value = (i) => (isText ? order.indexOf(values[i]) : values[i]);
    return { title, value, text: (i) => format(values[i]), className: isText ? "" : "number", isFalling: true };
  });
  return [...ends, ...figures];
}

/** Fill `box` with a table sorted by the column with `title`, or else the first.
 *  Returns the order of its rows, and a function that marks one of them, or none. */
function showTable(box, pairs, title, onChoose) {
  const rows = indices(pairs.u), columns = columnsOf(pairs), body = element("tbody");
  if (!rows.length) {
    box.append("There are none.");
    return { rows, mark() {} };
  }
  let shown = 0, marked = null;
  const more = element("button", { className: "more", onclick: () => addRows(shown + PAGE) });
  const heads = columns.map((column, place) => (
    element("th", { className: column.className ?? "", abbr: column.title }, element("button", { onclick: () => sortBy(place) }, column.title))));

  function rowOf(i) {
    const cells = columns.map(({ text, className = "" }) => element("td", { className }, text(i)));
    const row = element("tr", { tabIndex: 0, className: pairs.isOverloaded?.[i] ? "overloaded" : "" }, ...cells);
    row.addEventListener("click", () => onChoose(i));
    row.addEventListener("keydown", (event) => event.key === "Enter" && onChoose(i));
    return row;
  }

  function addRows(count) {
    body.rows[shown]?.remove();
    body.append(...rows.slice(shown, count).map(rowOf));
    shown = body.rows.length;
    if (shown === rows.length && document.activeElement === more) body.lastChild.focus();
    more.hidden = shown === rows.length;
    more.textContent = `Show more (${formatNumber(shown)} of ${formatNumber(rows.length)})`;
    mark(marked);
  }

  /** A marked row that is not yet among those shown comes after them. */
  function mark(i) {
    const place = rows.indexOf((marked = i));
    body.querySelector("[aria-current]")?.removeAttribute("aria-current");
    body.rows[shown]?.remove();
    if (place < 0) return;
    (body.rows[place] ?? body.appendChild(rowOf(i))).setAttribute("aria-current", true);
  }

  /** Within the table's own box, so that the page stays where it is. */
  function reveal(i) {
    mark(i);
    const row = body.querySelector("[aria-current]"), frame = table.parentNode;
    const top = row && row.offsetTop - frame.scrollTop;
    if (row && (top < 30 || top > frame.clientHeight - 30)) frame.scrollTop = row.offsetTop - frame.clientHeight / 2;
  }

  function sortBy(place) {
    const now = heads[place].getAttribute("aria-sort"), values = indices(pairs.u).map(columns[place].value);
    const isFalling = now ? now === "ascending" : columns[place].isFalling;
    rows.sort((a, b) => (isFalling ? -1 : 1) * compareValues(values[a], values[b]));
    for (const head of heads) head.removeAttribute("aria-sort");
    heads[place].setAttribute("aria-sort", isFalling ? "descending" : "ascending");
    body.replaceChildren();
    shown = 0;
    addRows(PAGE);
  }

  const table = element("table", {}, element("thead", {}, element("tr", {}, ...heads)), body);
  box.append(element("div", { className: "rows" }, table), more);
  sortBy(Math.max(columns.findIndex((column) => column.title === title), 0));
  addEventListener("beforeprint", () => addRows(Math.max(shown, MOST_PRINTED)));
  return { rows, mark: reveal };
}
