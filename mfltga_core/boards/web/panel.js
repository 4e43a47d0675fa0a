// A panel is a card with a title and one Plotly figure: `Panel` in scene.py.
// It is redrawn only when its figure, its size or the theme changes.
//
// A panel belongs to a board. board.js explains that, and a figure's digest, the subject and the
// stand-in colours. The transport is the bar with Play, which animates the run frame by frame
// (transport.js). During Play, a sketch is a quick drawing that takes Plotly's place (sketch.js). A
// dendrogram is the picture of a tree that groups genes (tree.js). The presenter is the Python
// object that answers clicks (scene.py). All our CSS classes begin with "mf-".

import { ChoiceView } from "./controls.js";
import { isPickable, PointCursor } from "./cursor.js";
import { button, element, setText } from "./dom.js";
import { downloadImage, IMAGE_WIDTH } from "./download.js";
import { CodeView } from "./listing.js";
import { LeafPreview } from "./preview.js";
import { Sketch } from "./sketch.js";
import { TreeWindow } from "./tree.js";

const PLOT_SETTINGS = { displayModeBar: false, showTips: false, doubleClick: "reset+autosize" };
const LEAST_HELP_WIDTH_PX = 220;
const HELP_GAP_PX = 6;
const LEAST_PLOT_PX = 20; // A smaller panel is hidden, or has not been laid out yet.
const LEGEND_LETTER_PX = 5.1;
const LEGEND_LINE_PX = 14;
const WHEEL_PX_PER_DOUBLING = 300;

/**
 * Break the figure's legend, the line that names its colours, in two if it is too wide.
 * Plotly never wraps an annotation itself.
 */
function wrapLegend(layout, width) {
  const legend = layout.annotations?.find((annotation) => annotation.name === "key");
  if (!legend) return;
  const letters = legend.text.replace(/<.*?>/g, "").length;
  if (letters * LEGEND_LETTER_PX < width) return;
  const entries = legend.text.split("  ");
  const half = Math.ceil(entries.length / 2);
  legend.text = `${entries.slice(0, half).join("  ")}<br>${entries.slice(half).join("  ")}`;
  layout.margin.b += LEGEND_LINE_PX;
}

/** A point can be picked if it carries a text, which is sent to the presenter on a click. */
function pickablePoint(event) {
  return event.points.find((point) => isPickable(point.customdata));
}

export class PanelView {
  constructor(board) {
    this.board = board;
    this.note = element("div", "mf-note");
    this.help = element("div", "mf-help", { hidden: true });
    this.help.addEventListener("click", () => this.showHelp(false));
    this.reason = element("div", "mf-reason"); // It says why there is no figure.
    this.plot = element("div", "mf-plot", { role: "img" });
    this.sketch = new Sketch(this.plot);
    this.cursor = new PointCursor(this);
    this.preview = new LeafPreview(this);
    this.code = new CodeView();
    this.choice = new ChoiceView(board);
    const layers = [this.sketch.canvas, this.plot, this.code.node, this.reason, this.help];
    const body = element("div", "mf-body", {}, [...layers, this.cursor.ring, this.cursor.caption]);
    const parts = [this.buildHeader(), this.note, body, this.choice.node];
    this.node = element("section", "mf-panel", {}, parts);
    this.enlarge(false);
    this.sizeObserver = new ResizeObserver(([{ contentRect }]) => {
      this.size = { width: Math.floor(contentRect.width), height: Math.floor(contentRect.height) };
      this.draw();
    });
    this.sizeObserver.observe(body);
    board.panels.add(this);
  }

  buildHeader() {
    const zoomButton = (sign, title, factor) => {
      const node = button(sign, () => this.moveTree((tree) => tree.zoom(factor)));
      return Object.assign(node, { title, ariaLabel: title, hidden: true });
    };
    const downloadButton = (format) => {
      const node = button(format.toUpperCase(), () => this.download(format));
      node.title = `Download this figure as ${format.toUpperCase()}`;
      return node;
    };
    this.title = element("h3", "mf-title");
    this.zoomButtons = [zoomButton("−", "Zoom out (−)", 0.5), zoomButton("+", "Zoom in (+)", 2)];
    const downloadButtons = ["svg", "png"].map(downloadButton);
    this.tools = element("span", "mf-saves", {}, [...this.zoomButtons, ...downloadButtons]);
    this.enlargeButton = button("", () => this.enlarge(!this.isEnlarged), "mf-enlarge");
    this.helpButton = button("?", () => this.showHelp(this.help.hidden), "mf-explain");
    this.helpButton.ariaLabel = "What does this show?";
    return element("header", "", {}, [this.title, this.tools, this.enlargeButton, this.helpButton]);
  }

  update(panel) {
    this.panel = panel;
    this.figureJson = this.board.figures.get(panel.digest);
    setText(this.title, panel.title);
    setText(this.note, panel.note);
    setText(this.help, panel.help);
    // The tooltips give the whole text where a narrow panel cuts it off.
    this.title.title = panel.title;
    this.note.title = panel.note;
    this.plot.ariaLabel = panel.title;
    this.helpButton.hidden = !panel.help;

    const code = panel.figure?.kind === "Code" ? panel.figure : null;
    this.code.update(code);
    setText(this.reason, typeof panel.figure === "string" ? panel.figure : "");
    const hasPlot = Boolean(panel.digest);
    if (!hasPlot) this.sketch.show(false);
    this.plot.hidden = !hasPlot;
    this.tools.hidden = !hasPlot;

    this.choice.node.hidden = !panel.choice;
    if (panel.choice) this.choice.update(panel.choice);
    this.node.style.gridArea = `span ${panel.rows} / span ${panel.columns}`;
  }

  enlarge(isEnlarged) {
    this.isEnlarged = isEnlarged;
    this.node.classList.toggle("mf-enlarged", isEnlarged);
    const label = isEnlarged ? "Shrink (Esc)" : "Enlarge";
    Object.assign(this.enlargeButton, { title: label, ariaLabel: label });
    if (isEnlarged) this.node.scrollIntoView({ block: "nearest" });
  }

  /** Close the help if it is open, and otherwise shrink the panel. */
  escape() {
    if (this.help.hidden) this.enlarge(false);
    this.showHelp(false);
  }

  /** If the figure is a dendrogram, call `move` on its `TreeWindow` and return what that gives. */
  moveTree(move) {
    if (!this.tree) return false;
    const hasMoved = move(this.tree);
    this.draw();
    return hasMoved;
  }

  /** The help opens beside the picture where there is room, so that both can be seen at once. */
  showHelp(isShown) {
    if (isShown) for (const panel of this.board.panels) panel.showHelp(false);
    this.help.hidden = !isShown;
    this.helpButton.ariaExpanded = isShown;
    const panelBox = this.node.getBoundingClientRect();
    const boardBox = this.board.node.getBoundingClientRect();
    const room = { left: panelBox.left - boardBox.left, right: boardBox.right - panelBox.right };
    const side = Object.keys(room).find((name) => room[name] >= LEAST_HELP_WIDTH_PX);
    this.help.dataset.side = side ?? "over";
    this.help.style.maxWidth = side ? `${room[side] - HELP_GAP_PX}px` : "100%";
  }

  /** Return the figure in the theme's colours and font. A dendrogram is fitted to `width`. */
  themedFigure(width) {
    const { theme, standIns } = this.board;
    const json = this.figureJson
      .replaceAll(standIns.ink, theme.ink)
      .replaceAll(standIns.paper, theme.paper);
    const figure = JSON.parse(json);
    figure.layout.font.family = theme.font;
    const leaves = figure.layout.meta?.leaves; // Only a dendrogram has this count.
    if (leaves !== this.tree?.leaves) {
      this.tree = leaves ? new TreeWindow(leaves) : undefined;
      for (const node of this.zoomButtons) node.hidden = !leaves;
    }
    this.tree?.fit(figure, width);
    return figure;
  }

  draw() {
    // Asking for the size on every frame would make the browser lay out the page each time.
    this.size ??= { width: this.plot.clientWidth, height: this.plot.clientHeight };
    const { width, height } = this.size;
    const { Plotly, subject, theme, transport } = this.board;
    if (!this.figureJson || !theme || width < LEAST_PLOT_PX || height < LEAST_PLOT_PX) return;
    if (subject !== this.subject) {
      this.tree?.reset();
      this.preview.reset();
    }
    this.subject = subject;

    // Plotly keeps the user's zoom for as long as `view` stays the same.
    const treeRange = this.tree?.isZoomed ? this.tree.range : 0;
    const view = JSON.stringify([subject, treeRange, this.panel.choice?.chosen]);
    // The framing is everything about the picture except the figure itself.
    const framing = JSON.stringify([width, height, view, theme]);
    const isFramedAsBefore = framing === this.framing;
    // Under the pointer or the cursor, Plotly itself must draw the figure, to answer hovers and clicks.
    const maySketch = transport.isPlaying && !this.plot.matches(":hover") && !this.cursor.point;
    const mustReplaceSketch = !maySketch && this.sketch.isShown;
    const isSameFigure = this.panel.digest === this.node.dataset.digest;
    if (isFramedAsBefore && isSameFigure && !mustReplaceSketch) return;

    const figure = this.themedFigure(width);
    this.node.dataset.digest = this.panel.digest;
    if (maySketch && isFramedAsBefore && this.sketch.draw(figure)) return;

    const isFirstDrawing = !this.framing;
    this.framing = framing;
    this.sketch.reset(figure);
    wrapLegend(figure.layout, width);
    const layout = { ...figure.layout, width, height, uirevision: view };
    // A dendrogram handles a double click itself.
    const settings = this.tree ? { ...PLOT_SETTINGS, doubleClick: false } : { ...PLOT_SETTINGS };
    Plotly.react(this.plot, figure.data, layout, settings);
    this.cursor.refresh();
    if (isFirstDrawing) this.listenToPlot();
  }

  /** Tell the presenter that the point with this text was picked, by mouse or by keyboard. */
  pick(text) {
    // The panel's key is its name, by which the presenter knows where the point is.
    if (!this.preview.takesClick(text)) this.board.send({ action: this.panel.key, text });
  }

  listenToPlot() {
    this.plot.on("plotly_click", (event) => {
      const point = pickablePoint(event);
      // Under a sketch, Plotly's points belong to an earlier frame.
      if (point && !this.sketch.isShown) this.pick(point.customdata);
    });
    this.plot.on("plotly_hover", (event) => this.onHover(pickablePoint(event)));
    this.plot.on("plotly_unhover", () => this.onHover(undefined));
    // Plotly sends no "unhover" if it has redrawn the figure since the hover.
    this.plot.addEventListener("pointerleave", () => this.onHover(undefined));
    this.plot.on("plotly_relayout", ({ "xaxis.range[0]": left, "xaxis.range[1]": right }) => {
      if (left === undefined || !this.tree) return;
      this.tree.show(left, right);
      this.framing = "moved"; // This equals no real framing, so it forces a redraw.
      this.draw();
    });
    this.plot.on("plotly_doubleclick", () => this.moveTree((tree) => tree.reset()));
    this.plot.addEventListener("wheel", (event) => this.onWheel(event));
  }

  onHover(point) {
    this.plot.classList.toggle("mf-pick", Boolean(point));
    this.preview.hover(point);
  }

  /** The wheel scrolls the page. It zooms a dendrogram only if that is enlarged, or with Ctrl. */
  onWheel(event) {
    if (!this.tree || !(this.isEnlarged || event.ctrlKey)) return;
    event.preventDefault();
    const { _offset: axisStart, _length: axisLength } = this.plot._fullLayout.xaxis;
    const pointerX = event.clientX - this.plot.getBoundingClientRect().left;
    this.moveTree((tree) => {
      tree.zoom(2 ** (-event.deltaY / WHEEL_PX_PER_DOUBLING), (pointerX - axisStart) / axisLength);
      tree.pan(event.deltaX / axisLength);
    });
  }

  download(format) {
    downloadImage(this.board, this.panel, this.themedFigure(IMAGE_WIDTH), this.plot.layout, format);
  }

  dispose() {
    this.sizeObserver.disconnect();
    this.preview.reset();
    this.board.panels.delete(this);
    this.figureJson = undefined;
    this.board.Plotly.purge(this.plot);
  }
}
