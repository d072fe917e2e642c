// Draws a scene (see scene.py) with vis-network. User text only ever goes to textContent or fillText.

const GLYPHS = { dot: "●", square: "■", diamond: "◆", triangle: "▲", star: "★", hexagon: "⬢" };
const HOLLOW_GLYPHS = { dot: "○", square: "□", diamond: "◇", triangle: "△", star: "☆", hexagon: "⬡" };
const HIGHLIGHT = "rgba(232, 150, 12, 0.45)";
const MOST_LABELS = 160;
const LONGEST_LABEL = 30;
const savedViewports = new Map(); // so that zoom and position outlive a change of page

function element(tag, className, parent, text = "") {
  const made = parent.appendChild(document.createElement(tag));
  made.className = className;
  made.textContent = text;
  return made;
}

function button(parent, text, title, action) {
  const made = element("button", "nw-button", parent, text);
  made.type = "button";
  made.title = title;
  made.setAttribute("aria-label", title);
  made.onclick = action;
  return made;
}

// Send vis-network only what changed: updating thousands of unchanged items is what makes it slow.
function synchronise(dataSet, items) {
  const wanted = new Set(items.map((item) => item.id));
  dataSet.remove(dataSet.getIds().filter((id) => !wanted.has(id)));
  const stamped = items.map((item) => ({ ...item, stamp: JSON.stringify(item) }));
  const changed = stamped.filter((item) => dataSet.get(item.id)?.stamp !== item.stamp);
  if (changed.length) dataSet.update(changed);
}

class NetworkView {
  constructor(parent) {
    this.root = element("div", "nw-canvas", parent);
    this.root.tabIndex = 0;
    this.root.view = this;
    this.surface = element("div", "nw-surface", this.root);
    this.legend = element("div", "nw-legend", this.root);
    this.caption = element("div", "nw-caption", this.root);
    this.tip = element("div", "nw-tip", this.root);
    this.tip.hidden = true;
    const zooming = element("div", "nw-zoom", this.root);
    button(zooming, "+", "Zoom in", () => this.zoomBy(1.4));
    button(zooming, "−", "Zoom out", () => this.zoomBy(1 / 1.4));
    button(zooming, "⤢", "Fit the network", () => {
      savedViewports.delete(this.viewportKey);
      this.fit();
    });
    this.selected = { nodes: new Set(), links: new Set() };
    this.nodes = new vis.DataSet();
    this.edges = new vis.DataSet();
    this.network = new vis.Network(this.surface, { nodes: this.nodes, edges: this.edges }, {
      autoResize: false,
      physics: false,
      layout: { improvedLayout: false },
      interaction: { dragNodes: false, selectable: false, zoomSpeed: 0.6 },
      nodes: { chosen: false },
      edges: { chosen: false, smooth: false, arrowStrikethrough: false },
    });
    this.network.on("beforeDrawing", (context) => this.scene && this.drawUnder(context));
    this.network.on("afterDrawing", (context) => this.scene && this.drawOver(context));
    this.network.on("zoom", () => this.viewportMoved());
    this.network.on("dragEnd", () => this.viewportMoved());
    this.network.on("click", ({ pointer }) => this.onPick?.(this.itemAt(pointer.DOM)));
    this.surface.addEventListener("pointermove", (event) => this.hover(event));
    this.surface.addEventListener("pointerleave", () => (this.tip.hidden = true));
    this.root.addEventListener("pointerdown", () => this.root.focus({ preventScroll: true }), true);
    // The wheel scrolls the page until the canvas has been clicked.
    this.root.addEventListener("wheel", (event) => {
      const engaged = this.wheelZooms || event.ctrlKey || this.root.matches(":focus-within");
      if (!engaged) event.stopPropagation();
    }, true);
    this.resizing = new ResizeObserver(() => this.resize());
    this.resizing.observe(this.surface);
  }

  destroy() {
    clearTimeout(this.restyling);
    this.resizing.disconnect();
    this.network.destroy();
    this.root.remove();
  }

  show(scene) {
    this.scene = scene;
    this.tip.hidden = true;
    this.nodeById = new Map(scene.nodes.map((node) => [node.id, node]));
    const style = getComputedStyle(this.root);
    [this.ink, this.paper, this.font] = [style.color, style.backgroundColor, style.fontFamily];
    this.labelOrder = [...scene.nodes].sort((a, b) => scene.nodeLooks[b.look].size - scene.nodeLooks[a.look].size);
    this.root.setAttribute("aria-label", `Network of ${scene.nodes.length} nodes and ${scene.links.length} links`);
    Object.assign(this.caption, { textContent: scene.caption, hidden: !scene.caption });
    this.drawLegend();
    const key = JSON.stringify([scene.frame, scene.view]);
    if (key === this.viewportKey) return this.restyle();
    this.viewportKey = key;
    this.resize();
  }

  resize() {
    if (!this.scene || !this.surface.clientWidth) return;
    this.network.setSize(`${this.surface.clientWidth}px`, `${this.surface.clientHeight}px`);
    const saved = savedViewports.get(this.viewportKey);
    if (!saved) return this.fit();
    this.network.moveTo(saved);
    this.restyle();
  }

  fit() {
    const middleAndSpan = (axis) => {
      const values = this.scene.nodes.map((node) => node[axis]);
      const [low, high] = values.length ? [Math.min(...values), Math.max(...values)] : [0, 0];
      return [(low + high) / 2, Math.max(high - low, 1)];
    };
    const [[x, width], [y, height]] = [middleAndSpan("x"), middleAndSpan("y")];
    // The margins keep nodes clear of the caption above and the legend below.
    const room = Math.min((this.surface.clientWidth - 130) / width, (this.surface.clientHeight - 104) / height);
    const scale = this.scene.nodes.length > 1 ? Math.max(1e-6, Math.min(room, 1.6)) : 1;
    this.network.moveTo({ position: { x, y: y + 6 / scale }, scale });
    this.restyle();
  }

  zoomBy(factor) {
    this.network.moveTo({ scale: this.network.getScale() * factor });
    this.viewportMoved();
  }

  pinViewport() {
    savedViewports.set(this.viewportKey, { position: this.network.getViewPosition(), scale: this.network.getScale() });
  }

  viewportMoved() {
    this.pinViewport();
    clearTimeout(this.restyling);
    this.restyling = setTimeout(() => this.restyle(), 90);
  }

  // Marks keep their size on screen, so that zooming in separates a crowded area.
  get shrink() {
    return Math.max(this.scene.nodes.length > 80 ? 0.42 : 0.65, Math.min(1, 0.25 + (this.scene.spacing * this.network.getScale()) / 48));
  }

  restyle() {
    const unit = this.shrink / this.network.getScale();
    const { nodes, links, nodeLooks, linkLooks, directed } = this.scene;
    synchronise(this.nodes, nodes.map(({ id, x, y, look }) => {
      const { shape, size, color, hollow } = nodeLooks[look];
      const colors = { background: hollow ? this.paper : color, border: hollow ? color : this.paper };
      return { id, x, y, shape, size: size * unit, color: colors, borderWidth: (hollow ? 2 : 1.4) * this.shrink };
    }));
    synchronise(this.edges, links.map(({ id, from, to, look, bend }) => {
      const { color, width, opacity, dashed } = linkLooks[look];
      return {
        id, from, to,
        width: width * unit,
        color: { color, opacity, inherit: false },
        dashes: dashed && [5 * unit, 5 * unit],
        arrows: { to: { enabled: directed, scaleFactor: 0.45 * unit } },
        smooth: { enabled: bend !== 0, type: bend > 0 ? "curvedCW" : "curvedCCW", roundness: Math.abs(bend) },
      };
    }));
    this.network.redraw();
  }

  drawLegend() {
    const { nodeLooks, linkLooks, nodes, links, ramp } = this.scene;
    this.legend.replaceChildren();
    const named = new Set([""]);
    const boldFirst = (a, b) => linkLooks[b].width - linkLooks[a].width || linkLooks[a].legend.localeCompare(linkLooks[b].legend);
    const entry = (name) => !named.has(name) && named.add(name) && element("span", "nw-entry", this.legend);
    for (const index of new Set(nodes.map((node) => node.look))) {
      const look = nodeLooks[index];
      const made = entry(look.legend);
      if (!made) continue;
      element("span", "", made, (look.hollow ? HOLLOW_GLYPHS : GLYPHS)[look.shape]).style.color = look.color;
      made.append(look.legend);
    }
    for (const index of [...new Set(links.map((link) => link.look))].sort(boldFirst)) {
      const look = linkLooks[index];
      const made = entry(look.legend);
      if (!made) continue;
      const line = `${Math.max(2, look.width)}px ${look.dashed ? "dashed" : "solid"} ${look.color}`;
      Object.assign(element("span", "nw-line", made).style, { borderTop: line, opacity: Math.max(0.6, look.opacity) });
      made.append(look.legend);
    }
    if (ramp) {
      const made = element("span", "nw-entry", this.legend, ramp.low);
      element("span", "nw-ramp", made).style.background = `linear-gradient(90deg, ${ramp.colors.join(",")})`;
      made.append(ramp.high);
    }
    this.legend.hidden = !this.legend.childElementCount;
  }

  pointOf(event) {
    const box = this.surface.getBoundingClientRect();
    return { x: event.clientX - box.left, y: event.clientY - box.top };
  }

  nodeAt(point, except = null) {
    const { x, y } = this.network.DOMtoCanvas(point);
    let [nearest, reach] = [null, (4 + 10 * this.shrink) / this.network.getScale()];
    for (const node of this.scene.nodes) {
      const distance = Math.hypot(node.x - x, node.y - y);
      if (distance < reach && node.id !== except) [nearest, reach] = [node, distance];
    }
    return nearest;
  }

  // The node or link under a point, as { kind, item }, or null.
  itemAt(point) {
    const node = this.nodeAt(point);
    if (node) return { kind: "nodes", item: node };
    const id = this.network.getEdgeAt(point);
    const link = id === undefined ? null : this.scene.links.find((candidate) => candidate.id === id);
    return link ? { kind: "links", item: link } : null;
  }

  hover(event) {
    const point = this.pointOf(event);
    const found = event.buttons || !this.scene ? null : this.itemAt(point);
    this.tip.hidden = !found;
    this.surface.style.cursor = found && (this.onPick || this.wheelZooms) ? "pointer" : "";
    if (!found) return;
    this.tip.replaceChildren();
    for (const line of found.item.tip) element("div", "", this.tip, line);
    const left = Math.min(point.x + 14, this.surface.clientWidth - this.tip.offsetWidth - 6);
    const below = point.y + 16 + this.tip.offsetHeight < this.surface.clientHeight;
    this.tip.style.left = `${Math.max(4, left)}px`;
    this.tip.style.top = `${below ? point.y + 16 : point.y - 10 - this.tip.offsetHeight}px`;
  }

  get visibleCorners() {
    const far = { x: this.surface.clientWidth, y: this.surface.clientHeight };
    return [this.network.DOMtoCanvas({ x: 0, y: 0 }), this.network.DOMtoCanvas(far)];
  }

  drawUnder(context) {
    const zoom = this.network.getScale();
    drawBasemap(context, this.scene.frame, ...this.visibleCorners, zoom);
    context.save();
    context.fillStyle = context.strokeStyle = HIGHLIGHT;
    context.lineWidth = (11 * this.shrink) / zoom;
    context.lineCap = "round";
    for (const id of this.selected.links) {
      const edge = this.network.body.edges[id];
      if (!edge?.connected) continue;
      context.beginPath();
      for (let step = 0; step <= 10; step++) {
        const { x, y } = edge.edgeType.getPoint(step / 10);
        context.lineTo(x, y);
      }
      context.stroke();
    }
    for (const id of this.selected.nodes) {
      const node = this.nodeById.get(id);
      if (!node) continue;
      context.beginPath();
      context.arc(node.x, node.y, (15 * this.shrink) / zoom, 0, 2 * Math.PI);
      context.fill();
    }
    context.restore();
  }

  // Each name goes where it covers no other name or node; those that fit nowhere wait for a closer zoom.
  drawOver(context) {
    const zoom = this.network.getScale();
    const [from, to] = this.visibleCorners;
    const visible = this.labelOrder.filter(({ x, y }) => x > from.x && x < to.x && y > from.y && y < to.y);
    const radius = 7 * this.shrink;
    const taken = visible.map(({ x, y }) => [x * zoom - radius, y * zoom - radius, 2 * radius, 2 * radius]);
    const free = ([x, y, w, h]) => taken.every(([a, b, c, d]) => x >= a + c || a >= x + w || y >= b + d || b >= y + h);
    context.save();
    context.scale(1 / zoom, 1 / zoom);
    Object.assign(context, { font: `500 12px ${this.font}`, textAlign: "left", textBaseline: "top" });
    Object.assign(context, { fillStyle: this.ink, strokeStyle: this.paper, lineWidth: 3, lineJoin: "round" });
    for (const node of visible.length > MOST_LABELS ? [] : visible) {
      const text = node.name.length > LONGEST_LABEL ? `${node.name.slice(0, LONGEST_LABEL - 1)}…` : node.name;
      const [x, y, width] = [node.x * zoom, node.y * zoom, context.measureText(text).width];
      const gap = Math.max(radius, this.scene.nodeLooks[node.look].size * this.shrink) + 3;
      const places = [[x - width / 2, y + gap], [x - width / 2, y - gap - 13], [x + gap, y - 6], [x - gap - width, y - 6]];
      const box = places.map((corner) => [...corner, width + 2, 13]).find(free);
      if (!box) continue;
      taken.push(box);
      context.strokeText(text, box[0], box[1]);
      context.fillText(text, box[0], box[1]);
    }
    context.restore();
    this.onDrawn?.(context, zoom);
  }
}
