// Names and link values. Each goes where it covers nothing else; those that fit nowhere wait for a closer zoom.

const MOST_LABELS = 160;
const LONGEST_LABEL = 30;

function drawLabels(context, view, zoom) {
  const { scene, shrink } = view;
  const [from, to] = view.visibleCorners;
  const inSight = ({ x, y }) => x > from.x && x < to.x && y > from.y && y < to.y;
  const visible = view.labelOrder.filter(inSight);
  const [radius, size] = [7 * shrink, preferences.large ? 18 : 12];
  const taken = visible.map(({ x, y }) => [x * zoom - radius, y * zoom - radius, 2 * radius, 2 * radius]);
  for (const { offsetLeft, offsetTop, offsetWidth, offsetHeight } of [view.legend, view.caption, view.display]) {
    taken.push([from.x * zoom + offsetLeft, from.y * zoom + offsetTop, offsetWidth, offsetHeight]);
  }
  const within = ([x, y, w, h]) => x > from.x * zoom && x + w < to.x * zoom && y > from.y * zoom && y + h < to.y * zoom;
  const free = ([x, y, w, h]) => taken.every(([a, b, c, d]) => x >= a + c || a >= x + w || y >= b + d || b >= y + h);
  const write = (text, cornersFor) => {
    const { width } = context.measureText(text);
    const box = cornersFor(width).map((corner) => [...corner, width + 2, size + 1]).filter(within).find(free);
    if (!box) return;
    taken.push(box);
    context.strokeText(text, box[0], box[1]);
    context.fillText(text, box[0], box[1]);
  };
  context.save();
  context.scale(1 / zoom, 1 / zoom);
  Object.assign(context, { font: `500 ${size}px ${view.font}`, textAlign: "left", textBaseline: "top" });
  Object.assign(context, { fillStyle: view.ink, strokeStyle: view.paper, lineWidth: 3, lineJoin: "round" });
  for (const node of visible.length > MOST_LABELS ? visible.filter(view.standsOut) : visible) {
    const text = node.name.length > LONGEST_LABEL ? `${node.name.slice(0, LONGEST_LABEL - 1)}…` : node.name;
    const [x, y] = [node.x * zoom, node.y * zoom];
    const gap = Math.max(radius, scene.nodeLooks[node.look].size * shrink) + 3;
    write(text, (width) => [
      [x - width / 2, y + gap], [x - width / 2, y - gap - size - 1], [x + gap, y - size / 2], [x - gap - width, y - size / 2],
    ]);
  }
  const values = scene.values[preferences.values] ?? scene.printed;
  Object.assign(context, { font: `italic ${size}px ${view.font}`, lineWidth: 5 });
  for (const link of scene.links.filter(({ id }) => Object.hasOwn(values, id)).reverse()) {
    const trace = view.trace(link);
    const spots = [0.5, 0.35, 0.65].map((share) => pointAlong(trace, share * lengthOf(trace)));
    write(values[link.id], (width) => spots.map(([x, y]) => [x * zoom - width / 2, y * zoom - size / 2]));
  }
  context.restore();
}
