// The picture of the tree, on a canvas: SVG is too slow for 10,000 links.

const [CUT, ALARM, NEW] = ["--cut", "--alarm", "--new"].map((name) => (
  getComputedStyle(document.documentElement).getPropertyValue(name)));
const [INK, GREY, TRAFFIC, BEYOND] = ["#33373d", "#c3c7cc", "#f09000", "#ffd9b0"];
const MARGIN = 26, REACH = 10, MOST_LABELS = 150, MOST_LIT = 3000, PRINT_PIXELS = 3;

function heatColour(share) {
  const place = share * (data.colours.length - 1), i = Math.min(Math.floor(place), data.colours.length - 2);
  return `color-mix(in srgb, ${data.colours[i]}, ${data.colours[i + 1]} ${100 * (place - i)}%)`;
}

/** The tree's links in a few groups of one colour and width, the twigs first. A group is one stroke. */
function strokeGroups() {
  const groups = new Map();
  for (const i of indices(tree.v)) {
    const key = 100 * Math.round(16 * tree.thickness[i]) + Math.round(16 * tree.heat[i]);
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key).push(i);
  }
  return [...groups].sort(([a], [b]) => a - b).map(([key, links]) => (
    { links, colour: heatColour((key % 100) / 16), thickness: Math.floor(key / 100) / 16 }));
}

/** How far each link left out bulges, by its length, so that it does not hide a parallel one. */
function parallelBends() {
  const key = (pairs, i) => Math.min(pairs.u[i], pairs.v[i]) * nodes.name.length + Math.max(pairs.u[i], pairs.v[i]);
  const seen = new Map(indices(tree.u).map((i) => [key(tree, i), 1]));
  return indices(leftOut.u).map((i) => {
    const earlier = seen.get(key(leftOut, i)) ?? 0;
    seen.set(key(leftOut, i), earlier + 1);
    const side = (earlier % 2 === 0) === (leftOut.u[i] < leftOut.v[i]) ? 1 : -1;
    return 0.2 * side * Math.sqrt(Math.ceil(earlier / 2));
  });
}

function distanceToSegment(px, py, ax, ay, bx, by) {
  const dx = bx - ax, dy = by - ay;
  const t = Math.min(Math.max(((px - ax) * dx + (py - ay) * dy) / (dx * dx + dy * dy || 1), 0), 1);
  return Math.hypot(px - ax - t * dx, py - ay - t * dy);
}

class TreeMap {
  /** What is chosen: tree `links` and their `cut`, `traffic` and the nodes `beyond`; or a `node`. */
  lit = {};
  showsLeftOut = false;
  #groups = strokeGroups();
  #bends = parallelBends();
  #added = toSwitch(tree);
  #removed = toSwitch(leftOut);
  #isDue = false;

  constructor(canvas, onClick) {
    this.canvas = canvas;
    this.pen = canvas.getContext("2d");
    this.#listen(onClick);
  }

  setLayout(layout) {
    this.layout = layout;
    this.fit();
  }

  /** Show these nodes, by default all, as large as `mostZoom` allows. */
  fit(shown = indices(nodes.name), mostZoom = 1) {
    const { scale, centre } = this.#framing(shown);
    this.wholeScale = this.#framing(indices(nodes.name)).scale;
    [this.scale, this.centre] = [Math.min(scale, mostZoom * this.wholeScale), centre];
    this.redraw();
  }

  #framing(shown) {
    const [[left, right], [top, bottom]] = [this.layout.x, this.layout.y].map((along) => {
      const values = shown.map((v) => along[v]);
      return [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))];
    });
    const { clientWidth: width, clientHeight: height } = this.canvas;
    const scale = Math.min(
      (width - 4 * MARGIN) / (right - left || 1), (height - 2 * MARGIN) / (bottom - top || 1));
    return { scale, centre: [(left + right) / 2, (top + bottom) / 2] };
  }

  /** The same part stays in view. */
  #resize() {
    const { scale } = this.#framing(indices(nodes.name));
    [this.scale, this.wholeScale] = [this.scale * scale / this.wholeScale, scale];
    this.redraw();
  }

  /** Close enough to these nodes to tell their neighbours apart. */
  visit(shown) {
    const zoom = Math.sqrt(nodes.name.length) / 10;
    zoom > 1 ? this.fit(shown, zoom) : this.fit();
  }

  /** The point `offset` pixels from the middle stays where it is. */
  zoom(factor, offset = [0, 0]) {
    const scale = Math.min(Math.max(this.scale * factor, this.wholeScale / 2), this.wholeScale * 2000);
    this.centre = this.centre.map((x, axis) => x + offset[axis] * (1 / this.scale - 1 / scale));
    this.scale = scale;
    this.redraw();
  }

  pan(dx, dy) {
    this.centre = [this.centre[0] - dx / this.scale, this.centre[1] - dy / this.scale];
    this.redraw();
  }

  redraw() {
    if (this.#isDue) return;
    this.#isDue = true;
    requestAnimationFrame(() => {
      this.#isDue = false;
      this.#draw();
    });
  }

  #listen(onClick) {
    const { canvas } = this;
    const fingers = new Map(); // or the mouse
    let way = 0;
    canvas.onpointerdown = (event) => {
      if (event.button) return;
      way = fingers.size ? Infinity : 0;
      fingers.set(event.pointerId, [event.offsetX, event.offsetY]);
      canvas.setPointerCapture(event.pointerId);
    };
    canvas.onpointermove = ({ pointerId, offsetX: x, offsetY: y }) => {
      if (!fingers.has(pointerId)) return;
      const [fromX, fromY] = fingers.get(pointerId), other = [...fingers].find(([id]) => id !== pointerId)?.[1];
      fingers.set(pointerId, [x, y]);
      way += Math.hypot(x - fromX, y - fromY);
      if (!other) return this.pan(x - fromX, y - fromY);
      const apart = (px, py) => Math.hypot(px - other[0], py - other[1]) + 1;
      this.zoom(apart(x, y) / apart(fromX, fromY), [other[0] - canvas.clientWidth / 2, other[1] - canvas.clientHeight / 2]);
    };
    canvas.onpointerup = (event) => {
      if (fingers.delete(event.pointerId) && way < 5) onClick(this.#nearest(event.offsetX, event.offsetY));
    };
    canvas.onpointercancel = (event) => fingers.delete(event.pointerId);
    canvas.addEventListener("wheel", (event) => {
      event.preventDefault();
      const offset = [event.offsetX - canvas.clientWidth / 2, event.offsetY - canvas.clientHeight / 2];
      this.zoom(2 ** (-event.deltaY / (event.deltaMode ? 10 : 300)), offset);
    }, { passive: false });
    canvas.onkeydown = (event) => {
      const step = { ArrowLeft: [40, 0], ArrowRight: [-40, 0], ArrowUp: [0, 40], ArrowDown: [0, -40] };
      if (!(event.key in step)) return;
      event.preventDefault();
      this.pan(...step[event.key]);
    };
    new ResizeObserver(() => this.#resize()).observe(canvas);
    addEventListener("beforeprint", () => {
      this.fit();
      this.#draw(PRINT_PIXELS); // no frame comes before the page is printed
    });
  }

  /** The link at a point. Of two that are about as near, the wider is meant. */
  #nearest(px, py) {
    const [x, y] = [this.x, this.y] = this.#onScreen();
    let best = null, least = REACH;
    for (const pairs of [tree, leftOut]) {
      const shown = pairs === tree || this.showsLeftOut ? indices(pairs.u) : [...this.#removed, ...this.lit.cut ?? []];
      for (const i of shown) {
        const u = pairs.u[i], v = pairs.v[i], [mx, my] = this.#beside(u, v, this.#bendOf(pairs, i) / 2);
        const distance = Math.min(...[u, v].map((end) => distanceToSegment(px, py, x[end], y[end], mx, my)))
          + (pairs === tree ? -3 * tree.thickness[i] : 3);
        if (distance < least) [best, least] = [{ pairs, i }, distance];
      }
    }
    return best;
  }

  #bendOf(pairs, i) {
    return pairs === tree ? 0 : pairs === demands ? 0.18 : this.#bends[i];
  }

  /** The point that is `bend` times their distance to the side of the middle of two nodes. */
  #beside(u, v, bend) {
    const { x, y } = this;
    return [(x[u] + x[v]) / 2 + bend * (y[v] - y[u]), (y[u] + y[v]) / 2 - bend * (x[v] - x[u])];
  }

  #onScreen() {
    const middle = [this.canvas.clientWidth / 2, this.canvas.clientHeight / 2];
    return [this.layout.x, this.layout.y].map((along, axis) => (
      Float32Array.from(along, (at) => (at - this.centre[axis]) * this.scale + middle[axis])));
  }

  #draw(pixels = devicePixelRatio) {
    const { canvas, pen, lit } = this, { clientWidth: width, clientHeight: height } = canvas;
    [canvas.width, canvas.height] = [width * pixels, height * pixels];
    pen.scale(pixels, pixels);
    [this.x, this.y] = this.#onScreen();
    const { x, y } = this;
    const seen = indices(x).filter((v) => x[v] > 0 && x[v] < width && y[v] > 0 && y[v] < height);
    const twig = Math.min(Math.max(26 / Math.sqrt(seen.length + 1), 0.8), 2.6);
    const widthOf = (thickness) => twig + 5.5 * thickness;

    if (lit.beyond !== undefined) this.#dots(seen.filter((v) => isBelow(v, lit.beyond)), 2 + 3.5 * twig, BEYOND);
    if (this.showsLeftOut) this.#lines(leftOut, indices(leftOut.u), GREY, Math.min(twig / 2, 1));
    const many = (lit.traffic?.length ?? 0) + (lit.cut?.length ?? 0);
    pen.globalAlpha = Math.min(Math.max(8 / Math.sqrt(many + 1), 0.2), 1);
    this.#lines(demands, lit.traffic ?? [], TRAFFIC, many > 200 ? 1 : 1.6);
    pen.setLineDash(many > 200 ? [] : [5, 4]); // long dashed lines are slow
    this.#lines(leftOut, lit.cut ?? [], CUT, many > 200 ? 1 : 1.8);
    pen.globalAlpha = 1;
    pen.setLineDash([7, 7]);
    this.#lines(leftOut, this.#removed, ALARM, 3);
    pen.setLineDash([]);
    for (const [links, colour, more] of [[this.#added, NEW, overloaded.length ? 12 : 7], [overloaded, ALARM, 6]]) {
      for (const i of links) this.#lines(tree, [i], colour, widthOf(tree.thickness[i]) + more);
    }
    for (const { links, colour, thickness } of this.#groups) this.#lines(tree, links, colour, widthOf(thickness));
    for (const i of lit.links ?? []) this.#lines(tree, [i], CUT, widthOf(tree.thickness[i]) + 2.5);
    if (seen.length <= 4 * MOST_LABELS) this.#dots(seen, twig + 0.6, INK);
    pen.fillStyle = INK;
    if (data.isFeeder) for (const v of data.roots) pen.fillRect(x[v] - 6, y[v] - 6, 12, 12);
    this.#rings(lit.nodes ?? [], seen.length > MOST_LABELS);
    this.#labels([...(lit.nodes ?? []), ...(seen.length <= MOST_LABELS ? seen : [])]);
  }

  #lines(pairs, which, colour, lineWidth) {
    const { pen, x, y } = this, { clientWidth: width, clientHeight: height } = this.canvas;
    Object.assign(pen, { strokeStyle: colour, lineWidth, lineCap: lineWidth > 2 ? "round" : "butt" });
    for (const i of which) {
      const u = pairs.u[i], v = pairs.v[i];
      if (Math.max(x[u], x[v]) < 0 || Math.min(x[u], x[v]) > width) continue;
      if (Math.max(y[u], y[v]) < 0 || Math.min(y[u], y[v]) > height) continue;
      pen.beginPath();
      pen.moveTo(x[u], y[u]);
      const bend = this.#bendOf(pairs, i);
      if (bend) pen.quadraticCurveTo(...this.#beside(u, v, bend), x[v], y[v]);
      else pen.lineTo(x[v], y[v]);
      pen.stroke();
    }
  }

  #dots(which, radius, colour) {
    const { pen, x, y } = this;
    pen.fillStyle = colour;
    for (const v of which) {
      pen.beginPath();
      pen.arc(x[v], y[v], radius, 0, 2 * Math.PI);
      pen.fill();
    }
  }

  /** In a crowd, a short link could not be found by its colour alone. */
  #rings(which, isCrowded) {
    const { pen, x, y } = this;
    Object.assign(pen, { strokeStyle: CUT, lineWidth: 2 });
    for (const v of which) {
      pen.beginPath();
      pen.arc(x[v], y[v], isCrowded ? 10 : 7, 0, 2 * Math.PI);
      pen.stroke();
    }
  }

  /** A name is left out if it would cover an earlier one. */
  #labels(which) {
    const { pen, x, y } = this, taken = [];
    Object.assign(pen, { font: "12px system-ui, sans-serif", fillStyle: INK });
    Object.assign(pen, { strokeStyle: "#fff", lineWidth: 3, lineJoin: "round" });
    for (const v of which) {
      const name = nodes.name[v].length > 28 ? `${nodes.name[v].slice(0, 27)}…` : nodes.name[v];
      const { width } = pen.measureText(name), fitsRight = x[v] + 8 + width < pen.canvas.clientWidth;
      const left = fitsRight ? x[v] + 8 : x[v] - 8 - width, right = left + width, base = y[v] - 8;
      if (taken.some((box) => left < box.right && box.left < right && Math.abs(base - box.base) < 13)) continue;
      taken.push({ left, right, base });
      pen.strokeText(name, left, base);
      pen.fillText(name, left, base);
    }
  }
}
