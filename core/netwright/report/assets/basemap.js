// What lies under a network: the sea, a graticule, heat and areas. WORLD is defined ahead of this file.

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

// The largest of 1, 2, 5, 10, 20… that is at most this.
function roundStep(most) {
  const decade = 10 ** Math.floor(Math.log10(most));
  return decade * [5, 2, 1].find((factor) => factor * decade <= most * 1.000001);
}

const latitudeOf = (y) => (Math.atan(Math.sinh((y * Math.PI) / 180)) * 180) / Math.PI;

// `from` and `to` are the visible corners in canvas units; `zoom` is pixels per canvas unit.
function drawBasemap(context, frame, from, to, zoom, paper) {
  if (!frame.geographic) return;
  const pixelsPerDegree = frame.scale * zoom;
  const [left, right] = [frame.x + from.x / frame.scale, frame.x + to.x / frame.scale];
  const [top, bottom] = [frame.y - from.y / frame.scale, frame.y - to.y / frame.scale];
  context.save();
  context.scale(frame.scale, -frame.scale);
  context.translate(-frame.x, -frame.y);
  Object.assign(context, { lineWidth: 0.7 / pixelsPerDegree, lineJoin: "round" });
  if (pixelsPerDegree <= 400) { // closer in, the outlines are too coarse to trust
    outlines ??= WORLD.rings.map(outlineOf);
    context.fillStyle = "rgba(95, 150, 215, 0.1)";
    context.fillRect(left, bottom, right - left, top - bottom);
    Object.assign(context, { fillStyle: paper, strokeStyle: "rgba(127, 139, 156, 0.36)" });
    for (const turn of [-360, 0, 360]) {
      context.translate(turn, 0);
      for (const ring of outlines) {
        if (ring.right + turn < left || ring.left + turn > right || ring.top < bottom || ring.bottom > top) continue;
        context.fill(ring.path);
        context.stroke(ring.path);
      }
      context.translate(-turn, 0);
    }
  }
  if (pixelsPerDegree > 150) {
    const step = roundStep(220 / pixelsPerDegree);
    context.strokeStyle = "rgba(127, 139, 156, 0.16)";
    context.beginPath();
    for (let x = Math.ceil(left / step) * step; x < right; x += step) context.rect(x, bottom, 0, top - bottom);
    for (let y = Math.ceil(latitudeOf(bottom) / step) * step; y < latitudeOf(top); y += step) {
      context.rect(left, mercator(y), right - left, 0);
    }
    context.stroke();
  }
  context.restore();
}

// A round distance at the middle of the view, as [text, pixels]; null where the scale varies too much.
function scaleBar(frame, middle, zoom) {
  const pixelsPerDegree = frame.scale * zoom;
  if (!frame.geographic || pixelsPerDegree < 12) return null;
  const latitude = latitudeOf(frame.y - middle.y / frame.scale);
  const kilometresPerPixel = (111.195 * Math.cos((latitude * Math.PI) / 180)) / pixelsPerDegree;
  const kilometres = roundStep(110 * kilometresPerPixel);
  const text = kilometres < 1 ? `${+(1000 * kilometres).toPrecision(1)} m` : `${kilometres.toLocaleString("en")} km`;
  return [text, kilometres / kilometresPerPixel];
}

function heatImage({ shares }, colors) {
  const image = Object.assign(document.createElement("canvas"), { width: shares[0].length, height: shares.length });
  const context = image.getContext("2d");
  shares.forEach((row, y) => row.forEach((share, x) => {
    if (!share) return;
    const place = share * (colors.length - 1);
    const step = Math.min(colors.length - 2, Math.floor(place));
    context.globalAlpha = 0.2 + 0.4 * share;
    context.fillStyle = `color-mix(in srgb, ${colors[step]}, ${colors[step + 1]} ${100 * (place - step)}%)`;
    context.fillRect(x, y, 1, 1);
  }));
  return image;
}

function drawOverlays(context, { heat, ramp, areas }, zoom) {
  if (heat) {
    heat.image ??= heatImage(heat, ramp.colors);
    const [[left, top], [right, bottom]] = heat.corners;
    const [across, down] = [(right - left) / (heat.image.width - 1), (bottom - top) / (heat.image.height - 1)];
    context.drawImage(heat.image, left - across / 2, top - down / 2, right - left + across, bottom - top + down);
  }
  for (const { outline, color, faint } of areas) {
    context.save();
    context.beginPath();
    for (const [x, y] of outline) context.lineTo(x, y);
    context.closePath();
    Object.assign(context, { fillStyle: color, strokeStyle: color, lineWidth: (faint ? 1.2 : 2) / zoom });
    context.setLineDash(faint ? [5 / zoom, 4 / zoom] : []);
    context.stroke();
    context.globalAlpha = faint ? 0.05 : 0.16;
    context.fill();
    context.restore();
  }
}
