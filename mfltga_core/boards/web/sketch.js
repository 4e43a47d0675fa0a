// Makes Play smooth. A redraw by Plotly is slow, so during Play the traces that move are drawn by
// hand on a canvas under Plotly's picture, at about a twentieth of the cost. That is a "sketch".
// The traces that may move are those which figures/drawing.py has marked as live.

import { decodeNumbers } from "./arrays.js";
import { element } from "./dom.js";

// How far a star's tips and notches reach, in marker radii, to match Plotly's own star.
const STAR_TIP = 1.4;
const STAR_NOTCH = 0.535;
const STAR_CORNERS = 10;

const isLive = (trace) => trace.uid?.startsWith("live");

/** Describe everything in a figure that a sketch cannot change. */
function stillPart({ data, layout }) {
  const withoutPoints = (trace) => ({ ...trace, x: 0, y: 0, text: 0, hovertext: 0, customdata: 0 });
  const traces = data.map((trace) => (isLive(trace) ? withoutPoints(trace) : trace));
  return JSON.stringify([layout, traces]);
}

/** Convert a trace's points to pixels. `layout` is Plotly's private record of what it drew. */
function inPixels(trace, layout) {
  const xAxis = layout.xaxis;
  const yAxis = layout[(trace.yaxis ?? "y").replace("y", "yaxis")];
  const x = decodeNumbers(trace.x).map((value) => xAxis.c2p(value));
  const y = decodeNumbers(trace.y).map((value) => yAxis.c2p(value));
  return { ...trace, x, y, xAxis, yAxis };
}

/** Whether Plotly would have to widen the axis to show these pixels. */
function outgrows(pixels, axis) {
  return axis.autorange && pixels.some((pixel) => pixel < -1 || pixel > axis._length + 1);
}

export class Sketch {
  constructor(plot) {
    this.plot = plot;
    this.canvas = element("canvas", "mf-sketch", { hidden: true });
  }

  get isShown() {
    return !this.canvas.hidden;
  }

  /** Hide the sketch and remember the figure. Call this before Plotly draws the figure itself. */
  reset(figure) {
    this.stillPart = figure.data.some(isLive) && stillPart(figure);
    this.show(false);
  }

  show(isShown) {
    this.canvas.hidden = !isShown;
    this.plot.classList.toggle("mf-sketched", isShown);
  }

  /**
   * Sketch the figure's live traces, and say whether that was possible. It is not if anything else
   * has changed since Plotly last drew the figure, or if the traces have outgrown their axes.
   */
  draw(figure) {
    if (!this.stillPart || this.stillPart !== stillPart(figure)) return false;
    const layout = this.plot._fullLayout;
    const traces = figure.data
      .filter((trace) => isLive(trace) && trace.marker?.opacity !== 0)
      .map((trace) => inPixels(trace, layout));
    if (traces.some(({ x, y, xAxis, yAxis }) => outgrows(x, xAxis) || outgrows(y, yAxis))) {
      return false;
    }
    const scale = devicePixelRatio;
    const pen = this.clearedPen(
      Math.round(layout.width * scale),
      Math.round(layout.height * scale),
    );
    for (const trace of traces) {
      pen.save();
      pen.setTransform(
        scale,
        0,
        0,
        scale,
        trace.xAxis._offset * scale,
        trace.yAxis._offset * scale,
      );
      pen.beginPath();
      pen.rect(0, 0, trace.xAxis._length, trace.yAxis._length);
      pen.clip();
      DRAW_BY_MODE[trace.mode](pen, trace, layout.font.family);
      pen.restore();
    }
    this.show(true);
    return true;
  }

  clearedPen(width, height) {
    const isResized = this.canvas.width !== width || this.canvas.height !== height;
    if (isResized) Object.assign(this.canvas, { width, height });
    const pen = this.canvas.getContext("2d");
    pen.clearRect(0, 0, width, height);
    return pen;
  }
}

function drawLines(pen, { x, y, line, fillcolor }) {
  pen.beginPath();
  for (let i = 0; i < x.length; i++) {
    if (!Number.isFinite(x[i])) continue; // A NaN marks a gap in the line.
    if (!Number.isFinite(x[i - 1])) {
      pen.moveTo(x[i], y[i]);
      continue;
    }
    if (line.shape === "hv") pen.lineTo(x[i], y[i - 1]); // A staircase goes across, then up or down.
    pen.lineTo(x[i], y[i]);
  }
  pen.setLineDash(line.dash?.match(/\d+/g) ?? []);
  Object.assign(pen, { fillStyle: fillcolor, strokeStyle: line.color, lineWidth: line.width });
  if (fillcolor) pen.fill();
  if (line.width) pen.stroke();
}

function drawMarkers(pen, { x, y, marker }) {
  for (let i = 0; i < x.length; i++) {
    // Plotly takes either one setting for all points or a list with one for each.
    const own = (setting) => (Array.isArray(setting) ? setting[i] : setting);
    const radius = own(marker.size) / 2;
    const symbol = own(marker.symbol) ?? "circle";
    pen.beginPath();
    if (symbol === "circle") pen.arc(x[i], y[i], radius, 0, 2 * Math.PI);
    if (symbol === "star") outlineStar(pen, x[i], y[i], radius);
    pen.closePath();
    pen.fillStyle = own(marker.color);
    pen.fill();
    if (marker.line) {
      Object.assign(pen, { strokeStyle: marker.line.color, lineWidth: marker.line.width });
      pen.stroke();
    }
  }
}

function outlineStar(pen, x, y, radius) {
  for (let corner = 0; corner < STAR_CORNERS; corner++) {
    const reach = radius * (corner % 2 ? STAR_NOTCH : STAR_TIP);
    const angle = (2 * Math.PI * corner) / STAR_CORNERS;
    pen.lineTo(x + reach * Math.sin(angle), y - reach * Math.cos(angle));
  }
}

function drawText(pen, { x, y, text, textfont }, fontFamily) {
  pen.font = `${textfont.size}px ${fontFamily}`;
  Object.assign(pen, { fillStyle: textfont.color, textAlign: "center", textBaseline: "middle" });
  for (let i = 0; i < x.length; i++) pen.fillText(unescapeHtml(text[i]), x[i], y[i]);
}

/** Labels are escaped for Plotly, which reads HTML. A canvas takes plain text. */
function unescapeHtml(label) {
  if (!label.includes("&")) return label;
  return new DOMParser().parseFromString(label, "text/html").body.textContent;
}

const DRAW_BY_MODE = { lines: drawLines, markers: drawMarkers, text: drawText };
