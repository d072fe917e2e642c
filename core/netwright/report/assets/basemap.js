// Country outlines under a geographic network. WORLD is defined ahead of this file.

let outlines = null;

function mercator(latitude) {
  const radians = (Math.max(-85, Math.min(85, latitude)) * Math.PI) / 180;
  return (Math.asinh(Math.tan(radians)) * 180) / Math.PI;
}

function outlineOf(steps) {
  const ring = { path: new Path2D(), left: Infinity, right: -Infinity, bottom: Infinity, top: -Infinity };
  for (let i = 0, across = 0, up = 0; i < steps.length; i += 2) {
    across += steps[i];
    up += steps[i + 1];
    const [x, y] = [across / 50, mercator(up / 50)];
    ring.path.lineTo(x, y);
    [ring.left, ring.right] = [Math.min(ring.left, x), Math.max(ring.right, x)];
    [ring.bottom, ring.top] = [Math.min(ring.bottom, y), Math.max(ring.top, y)];
  }
  return ring;
}

// `from` and `to` are the visible corners in canvas units; `zoom` is pixels per canvas unit.
function drawBasemap(context, frame, from, to, zoom) {
  const pixelsPerDegree = frame.scale * zoom;
  if (!frame.geographic || pixelsPerDegree > 400) return; // closer in, the outlines are too coarse to trust
  outlines ??= WORLD.rings.map(outlineOf);
  const [left, right] = [frame.x + from.x / frame.scale, frame.x + to.x / frame.scale];
  const [top, bottom] = [frame.y - from.y / frame.scale, frame.y - to.y / frame.scale];
  context.save();
  context.scale(frame.scale, -frame.scale);
  context.translate(-frame.x, -frame.y);
  context.fillStyle = "rgba(127, 139, 156, 0.11)";
  context.strokeStyle = "rgba(127, 139, 156, 0.24)";
  context.lineWidth = 0.7 / pixelsPerDegree;
  context.lineJoin = "round";
  for (const ring of outlines) {
    if (ring.right < left || ring.left > right || ring.top < bottom || ring.bottom > top) continue;
    context.fill(ring.path);
    context.stroke(ring.path);
  }
  context.restore();
}
