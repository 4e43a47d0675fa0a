// During Play, draws a figure's moving traces on a canvas under Plotly's picture, at a twentieth of
// the cost of a redraw. They are the traces that `drawing.live` has marked.

const isLive = (trace) => trace.uid?.startsWith("live");

function numbers(values) {
  if (Array.isArray(values)) return values;
  const text = atob(values.bdata), bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return new Float64Array(bytes.buffer);
}

function stillPart({ data, layout }) {
  return JSON.stringify([layout, data.map((trace) => (isLive(trace) ? { ...trace, x: 0, y: 0, text: 0, hovertext: 0, customdata: 0 } : trace))]);
}

class Sketch {
  constructor(plot) {
    this.plot = plot;
    this.canvas = element("canvas", "mf-sketch", { hidden: true });
  }

  // Call it before Plotly draws the figure itself.
  reset(figure) {
    this.still = figure.data.some(isLive) && stillPart(figure);
    this.show(false);
  }

  show(shown) {
    this.canvas.hidden = !shown;
    this.plot.classList.toggle("mf-sketched", shown);
  }

  // False if more than the live traces has changed, or if they have outgrown their axes.
  draw(figure) {
    if (!this.still || this.still !== stillPart(figure)) return false;
    const layout = this.plot._fullLayout, scale = devicePixelRatio;
    const traces = figure.data.filter((trace) => isLive(trace) && trace.marker?.opacity !== 0).map((trace) => {
      const axes = [layout.xaxis, layout[(trace.yaxis ?? "y").replace("y", "yaxis")]];
      const [x, y] = [trace.x, trace.y].map((values, i) => numbers(values).map((value) => axes[i].c2p(value)));
      const fits = [x, y].every((pixels, i) => !axes[i].autorange || !pixels.some((p) => p < -1 || p > axes[i]._length + 1));
      return { ...trace, x, y, axes, fits };
    });
    if (!traces.every((trace) => trace.fits)) return false;
    const [width, height] = [layout.width, layout.height].map((size) => Math.round(size * scale));
    if (this.canvas.width !== width || this.canvas.height !== height) Object.assign(this.canvas, { width, height });
    const pen = this.canvas.getContext("2d");
    pen.clearRect(0, 0, width, height);
    for (const trace of traces) {
      const [across, up] = trace.axes;
      pen.save();
      pen.setTransform(scale, 0, 0, scale, across._offset * scale, up._offset * scale);
      pen.beginPath();
      pen.rect(0, 0, across._length, up._length);
      pen.clip();
      ({ lines: sketchLines, markers: sketchMarkers, text: sketchText })[trace.mode](pen, trace, layout.font.family);
      pen.restore();
    }
    this.show(true);
    return true;
  }
}

function sketchLines(pen, { x, y, line, fillcolor }) {
  pen.beginPath();
  x.forEach((_, i) => {
    if (!Number.isFinite(x[i])) return;
    if (!Number.isFinite(x[i - 1])) return pen.moveTo(x[i], y[i]);
    if (line.shape === "hv") pen.lineTo(x[i], y[i - 1]);
    pen.lineTo(x[i], y[i]);
  });
  pen.setLineDash(line.dash?.match(/\d+/g) ?? []);
  Object.assign(pen, { fillStyle: fillcolor, strokeStyle: line.color, lineWidth: line.width });
  if (fillcolor) pen.fill();
  if (line.width) pen.stroke();
}

function sketchMarkers(pen, { x, y, marker }) {
  const each = (setting, i) => (Array.isArray(setting) ? setting[i] : setting);
  x.forEach((_, i) => {
    const radius = each(marker.size, i) / 2, symbol = each(marker.symbol, i) ?? "circle";
    pen.beginPath();
    if (symbol === "circle") pen.arc(x[i], y[i], radius, 0, 2 * Math.PI);
    for (let corner = 0; symbol === "star" && corner < 10; corner++) {
      const reach = radius * (corner % 2 ? 0.535 : 1.4), angle = (corner * Math.PI) / 5;
      pen.lineTo(x[i] + reach * Math.sin(angle), y[i] - reach * Math.cos(angle));
    }
    pen.closePath();
    Object.assign(pen, { fillStyle: each(marker.color, i), strokeStyle: marker.line?.color, lineWidth: marker.line?.width });
    pen.fill();
    if (marker.line) pen.stroke();
  });
}

function sketchText(pen, { x, y, text, textfont }, family) {
  Object.assign(pen, { font: `${textfont.size}px ${family}`, fillStyle: textfont.color, textAlign: "center", textBaseline: "middle" });
  const unescaped = (label) => (label.includes("&") ? new DOMParser().parseFromString(label, "text/html").body.textContent : label);
  x.forEach((_, i) => pen.fillText(unescaped(text[i]), x[i], y[i]));
}
