// Lights a gene in the solution while the pointer rests on its leaf in one of the Explorer's trees.
//
// The presenter knows only clicks: one lights a node's genes, and a second puts them out. So a
// preview sends a click as the pointer arrives, and another as it leaves, which restores what the
// user had lit. A set of genes is a text, and the figure says which set is lit (dendrogram.py).

const REST_MS = 120; // A pointer that only passes over a leaf sends nothing.
const NOTHING = "";
// These are the keys of the Explorer's trees. In a lesson, a click on a tree can be an answer.
const EXPLORER_TREE = /^tree \d/;

/** The preview in one `PanelView`. */
export class LeafPreview {
  constructor(view) {
    this.view = view;
    this.reset();
  }

  reset() {
    clearTimeout(this.timer);
    this.hovered = undefined;
    this.toRestore = undefined; // It is undefined unless a preview is under way.
  }

  /** `point` is the Plotly point under the pointer, if there is one. Leaves lie below 0. */
  hover(point) {
    if (!EXPLORER_TREE.test(this.view.panel.key)) return;
    this.hovered = point?.y < 0 ? point.customdata : undefined;
    this.applySoon();
  }

  /** Take over a real click if a preview is under way, and say whether it was taken. */
  takesClick(genes) {
    this.hovered = undefined;
    if (this.toRestore === undefined) return false;
    this.toRestore = genes === this.toRestore ? NOTHING : genes;
    this.apply();
    return true;
  }

  applySoon() {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.apply(), REST_MS);
  }

  apply() {
    const { board, panel, figureJson } = this.view;
    const wanted = this.hovered ?? this.toRestore;
    if (wanted === undefined || !figureJson) return;
    // Until the last command has been answered and painted, the figure is out of date.
    if (board.isWaiting || board.isPlotHeld) return this.applySoon();
    const { lit } = JSON.parse(figureJson).layout.meta;
    this.toRestore = this.hovered ? (this.toRestore ?? lit) : undefined;
    if (wanted !== lit) board.send({ action: panel.key, text: wanted || lit });
  }
}
