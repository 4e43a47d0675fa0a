// Fits a dendrogram, the picture of a linkage tree, to its panel, and lets the user zoom and pan.
// Where leaves are too close to tell apart, small subtrees are folded into filled wedges. Leaves
// get labels where those fit. figures/run/dendrogram.py makes the figure, with leaf i at x = i.

import { decodeNumbers } from "./arrays.js";
import { clamp } from "./dom.js";

const CROWDED_LEAF_PX = 2; // Subtrees are folded only if a leaf has less room than this.
const WEDGE_PX = 16; // Then every subtree that is narrower than this is folded.
const LETTER_PX = 5.6;
const MARGINS_PX = 50;
const LABEL_Y = -0.16;
const FEWEST_LEAVES_SHOWN = 6;
const ZOOM_OF_KEY = { "+": 2, "=": 2, "-": 0.5, 0: 1e-9 }; // The key 0 zooms all the way out.
const PAN_OF_KEY = { ArrowLeft: -0.25, ArrowRight: 0.25 };

// A trace draws each merge of two subtrees with five points: four corners and a gap. Its `meta`
// gives three numbers for each merge: its first leaf, its number of leaves, and its parent's number.
const POINTS_PER_MERGE = 5;
const NUMBERS_PER_MERGE = 3;

/** The range of a dendrogram's leaves that is in view. */
export class TreeWindow {
  constructor(leaves) {
    this.leaves = leaves;
    this.reset();
  }

  get span() {
    return this.range[1] - this.range[0];
  }

  get isZoomed() {
    return this.span < this.leaves + 1;
  }

  reset() {
    this.range = [-1, this.leaves];
  }

  /** Show this range of leaves, or the nearest one that lies within the tree. */
  show(left, right) {
    const span = Math.min(Math.max(right - left, FEWEST_LEAVES_SHOWN), this.leaves + 1);
    const start = clamp((left + right - span) / 2, -1, this.leaves - span);
    this.range = [start, start + span];
  }

  /** `anchor` is the point that stays where it is, as a share of the width. */
  zoom(factor, anchor = 0.5) {
    const span = this.span / factor;
    const start = this.range[0] + anchor * (this.span - span);
    this.show(start, start + span);
  }

  centreOn(x) {
    this.show(x - this.span / 2, x + this.span / 2);
  }

  pan(shareOfWidth) {
    const step = shareOfWidth * this.span;
    this.show(this.range[0] + step, this.range[1] + step);
  }

  /** Say whether the key was used. The arrows pan only when zoomed in, and otherwise step the run. */
  onKey(key) {
    const factor = ZOOM_OF_KEY[key];
    const share = this.isZoomed && PAN_OF_KEY[key];
    if (factor) this.zoom(factor);
    else if (share) this.pan(share);
    return Boolean(factor || share);
  }

  /** Change the figure in place, so that it shows this range in a panel of this width. */
  fit(figure, width) {
    const [left, right] = this.range;
    const leafPx = (width - MARGINS_PX) / this.span;
    // One more width is drawn on each side, so that there is something to see during a drag.
    const isNear = (first, size) => first + size > left - this.span && first < right + this.span;
    const smallestOpen = leafPx < CROWDED_LEAF_PX ? WEDGE_PX / leafPx : 0;
    figure.layout.xaxis.range = [left, right];
    figure.layout.dragmode = this.isZoomed ? "pan" : "zoom";
    figure.data = figure.data.flatMap(({ meta, ...trace }) => {
      if (!meta) return [trace];
      if (trace.mode === "text") return [labelTrace(trace, meta, leafPx, isNear)];
      return foldTrace(trace, decodeNumbers(meta), smallestOpen, isNear);
    });
  }
}

/** Split a trace of merges in two: those with at least `smallestOpen` leaves, and wedges. */
function foldTrace(trace, merges, smallestOpen, isNear) {
  const x = decodeNumbers(trace.x);
  const y = decodeNumbers(trace.y);
  const open = { x: [], y: [] };
  const wedges = { x: [], y: [] };
  for (let merge = 0; merge < merges.length / NUMBERS_PER_MERGE; merge++) {
    const [first, size, parentSize] = merges.slice(
      NUMBERS_PER_MERGE * merge,
      NUMBERS_PER_MERGE * (merge + 1),
    );
    if (!isNear(first, size)) continue;
    const point = POINTS_PER_MERGE * merge;
    if (size >= smallestOpen) {
      open.x.push(...x.slice(point, point + POINTS_PER_MERGE));
      open.y.push(...y.slice(point, point + POINTS_PER_MERGE));
    } else if (parentSize >= smallestOpen) {
      // The wedge is a triangle from just outside its two end leaves up to its top merge.
      const left = first - 0.4;
      const right = first + size - 0.6;
      const apex = (x[point] + x[point + 3]) / 2;
      wedges.x.push(left, apex, right, left, NaN);
      wedges.y.push(0, y[point + 1], 0, 0, NaN);
    }
  }
  const line = { ...trace.line, width: smallestOpen ? 1 : 1.6 };
  const filled = { fill: "toself", fillcolor: `${line.color}66`, line: { ...line, width: 0.6 } };
  return [
    { ...trace, ...open, line },
    { ...trace, ...wedges, ...filled, uid: `${trace.uid}-wedges` },
  ];
}

/** Make the trace of the leaves' labels. Neighbours that have the same label share one. */
function labelTrace(trace, labels, leafPx, isNear) {
  const x = [];
  const text = [];
  let leavesNear = 0;
  let leavesLabelled = 0;
  let end = 0;
  while (end < labels.length) {
    const first = end;
    while (end < labels.length && labels[end] === labels[first]) end++;
    const size = end - first;
    if (!isNear(first, size)) continue;
    leavesNear += size;
    const labelFits = size * leafPx >= labels[first].length * LETTER_PX + 1;
    if (!labelFits) continue;
    leavesLabelled += size;
    x.push((first + end - 1) / 2);
    text.push(labels[first]);
  }
  // A few stray labels would only be noise.
  if (leavesLabelled < leavesNear / 2) return { ...trace, x: [], y: [], text: [] };
  return { ...trace, x, y: x.map(() => LABEL_Y), text };
}
