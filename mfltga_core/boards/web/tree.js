// A dendrogram as it fits its panel: narrow subtrees fold into wedges, and leaves get labels.

const CROWDED_PX = 2; // for a leaf
const WEDGE_PX = 16; // narrower subtrees fold
const LETTER_PX = 5.6;
const LABEL_HEIGHT = -0.16;
const TREE_MARGIN_PX = 50;

class TreeWindow {
  constructor(leaves) {
    this.leaves = leaves;
    this.reset();
  }

  get zoomed() {
    return this.range[1] - this.range[0] < this.leaves + 1;
  }

  reset() {
    this.range = [-1, this.leaves];
  }

  show(left, right) {
    const span = Math.min(Math.max(right - left, 6), this.leaves + 1);
    const start = Math.min(Math.max((left + right - span) / 2, -1), this.leaves - span);
    this.range = [start, start + span];
  }

  // `anchor` is the share of the width that stays where it is.
  zoom(factor, anchor = 0.5) {
    const [left, right] = this.range, span = (right - left) / factor;
    const start = left + anchor * (right - left - span);
    this.show(start, start + span);
  }

  pan(share) {
    const step = share * (this.range[1] - this.range[0]);
    this.show(this.range[0] + step, this.range[1] + step);
  }

  // False if the key is left to the transport.
  onKey(key) {
    const factor = { "+": 2, "=": 2, "-": 0.5, 0: 1e-9 }[key];
    const share = this.zoomed && { ArrowLeft: -0.25, ArrowRight: 0.25 }[key];
    if (factor) this.zoom(factor);
    else if (share) this.pan(share);
    return !!(factor || share);
  }

  fit(figure, width) {
    const [left, right] = this.range, span = right - left, leafPx = (width - TREE_MARGIN_PX) / span;
    const near = (first, size) => first + size > left - span && first < right + span; // room to pan
    const least = leafPx < CROWDED_PX ? WEDGE_PX / leafPx : 0;
    figure.layout.xaxis.range = [left, right];
    figure.layout.dragmode = this.zoomed ? "pan" : "zoom";
    figure.data = figure.data.flatMap(({ meta, ...trace }) => {
      if (!meta) return [trace];
      return trace.mode === "text" ? [labelled(trace, meta, leafPx, near)] : folded(trace, numbers(meta), least, near);
    });
  }
}

// A merge is five points of its trace, and three numbers of `spans`.
function folded(trace, spans, least, near) {
  const [x, y] = [trace.x, trace.y].map(numbers), open = { x: [], y: [] }, shut = { x: [], y: [] };
  for (let merge = 0; merge < spans.length / 3; merge++) {
    const [first, size, parent] = spans.slice(3 * merge, 3 * merge + 3), at = 5 * merge;
    if (!near(first, size)) continue;
    if (size >= least) {
      open.x.push(...x.slice(at, at + 5));
      open.y.push(...y.slice(at, at + 5));
    } else if (parent >= least) {
      shut.x.push(first - 0.4, (x[at] + x[at + 3]) / 2, first + size - 0.6, first - 0.4, NaN);
      shut.y.push(0, y[at + 1], 0, 0, NaN);
    }
  }
  const line = { ...trace.line, width: least ? 1 : 1.6 };
  const fill = { fill: "toself", fillcolor: `${line.color}66`, line: { ...line, width: 0.6 } };
  return [{ ...trace, ...open, line }, { ...trace, ...shut, ...fill, uid: `${trace.uid}-wedges` }];
}

// Neighbours with one label share it.
function labelled(trace, labels, leafPx, near) {
  const x = [], text = [];
  let seen = 0, named = 0;
  for (let first = 0, end = 1; first < labels.length; first = end++) {
    while (labels[end] === labels[first]) end++;
    if (!near(first, end - first)) continue;
    seen += end - first;
    if ((end - first) * leafPx < labels[first].length * LETTER_PX + 1) continue;
    named += end - first;
    x.push((first + end - 1) / 2);
    text.push(labels[first]);
  }
  if (named < seen / 2) x.length = text.length = 0; // a few stray labels would only be noise
  return { ...trace, x, y: x.map(() => LABEL_HEIGHT), text };
}
