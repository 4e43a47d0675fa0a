// A card with one Plotly figure, redrawn only when the figure, its size or the theme changes.

const PLOT_SETTINGS = { displayModeBar: false, showTips: false, doubleClick: "reset+autosize" };
const HELP_ROOM = 220; // pixels

// Plotly never wraps an annotation, so a key that is too wide is broken between two entries.
function foldKey(layout, width) {
  const key = layout.annotations?.find((annotation) => annotation.name === "key");
  if (!key || key.text.replace(/<.*?>/g, "").length * 5.1 < width) return;
  const entries = key.text.split("  "), half = Math.ceil(entries.length / 2);
  key.text = `${entries.slice(0, half).join("  ")}<br>${entries.slice(half).join("  ")}`;
  layout.margin.b += 14;
}

// The lines are built once, so that a selection survives while the light moves.
class CodeView {
  node = element("div", "mf-listing", { hidden: true });

  update(code) {
    this.node.hidden = !code;
    if (!code) return;
    const content = JSON.stringify([code.lines, code.labels]);
    if (content !== this.content) {
      this.content = content;
      this.node.style.setProperty("--letters", Math.max(...code.lines.map((line) => line.length)));
      this.node.replaceChildren(...code.lines.map((textContent, place) => {
        const line = element("code", "", { textContent });
        line.dataset.label = code.labels[place];
        return line;
      }));
    }
    [...this.node.children].forEach((line, place) => {
      line.ariaCurrent = code.lit.includes(place) ? "step" : null;
    });
  }
}

class PanelView {
  constructor(board) {
    this.board = board;
    this.title = element("h3", "mf-title");
    this.note = element("div", "mf-note");
    this.help = element("div", "mf-help", { hidden: true });
    this.reason = element("div", "mf-reason");
    this.plot = element("div", "mf-plot", { role: "img" });
    this.sketch = new Sketch(this.plot);
    this.code = new CodeView();
    this.explain = button("?", () => this.showHelp(this.help.hidden), "mf-explain");
    this.explain.ariaLabel = "What does this show?";
    this.saves = element("span", "mf-saves", {}, ["svg", "png"].map((format) => {
      const made = button(format.toUpperCase(), () => this.download(format));
      made.title = `Download this figure as ${format.toUpperCase()}`;
      return made;
    }));
    this.zooms = Object.entries({ "Zoom out (−)": ["−", 0.5], "Zoom in (+)": ["+", 2] }).map(([title, [sign, factor]]) =>
      Object.assign(button(sign, () => this.moveTree((tree) => tree.zoom(factor))), { title, ariaLabel: title, hidden: true }));
    this.saves.prepend(...this.zooms);
    this.enlarger = button("", () => this.enlarge(!this.enlarged), "mf-enlarge");
    this.choice = new ChoiceView(board);
    const head = element("header", "", {}, [this.title, this.saves, this.enlarger, this.explain]);
    const body = element("div", "mf-body", {}, [this.sketch.canvas, this.plot, this.code.node, this.reason, this.help]);
    this.node = element("section", "mf-panel", {}, [head, this.note, body, this.choice.node]);
    this.enlarge(false);
    this.help.addEventListener("click", () => this.showHelp(false));
    this.sizeWatch = new ResizeObserver(([{ contentRect }]) => {
      this.size = { width: Math.floor(contentRect.width), height: Math.floor(contentRect.height) };
      this.draw();
    });
    this.sizeWatch.observe(body);
    board.panels.add(this);
  }

  update(panel) {
    this.panel = panel;
    setText(this.title, panel.title);
    setText(this.note, panel.note);
    setText(this.help, panel.help);
    const code = panel.figure?.kind === "Code" ? panel.figure : null;
    this.code.update(code);
    setText(this.reason, code ? "" : panel.figure ?? "");
    this.title.title = this.plot.ariaLabel = panel.title;
    this.note.title = panel.note;
    this.explain.hidden = !panel.help;
    this.choice.node.hidden = !panel.choice;
    if (panel.choice) this.choice.update(panel.choice);
    if (!panel.digest) this.sketch.show(false);
    this.plot.hidden = this.saves.hidden = !panel.digest;
    this.node.style.gridArea = `span ${panel.rows} / span ${panel.columns}`;
    this.json = this.board.figures.get(panel.digest);
  }

  enlarge(enlarged) {
    this.enlarged = enlarged;
    this.node.classList.toggle("mf-enlarged", enlarged);
    this.enlarger.title = this.enlarger.ariaLabel = enlarged ? "Shrink (Esc)" : "Enlarge";
    if (enlarged) this.node.scrollIntoView({ block: "nearest" });
  }

  moveTree(move) {
    if (!this.tree) return false;
    const moved = move(this.tree);
    this.draw();
    return moved;
  }

  // Beside the picture where there is room, so that it can be read while looking.
  showHelp(shown) {
    if (shown) for (const panel of this.board.panels) panel.showHelp(false);
    this.help.hidden = !shown;
    this.explain.ariaExpanded = shown;
    const own = this.node.getBoundingClientRect(), all = this.board.node.getBoundingClientRect();
    const room = { left: own.left - all.left, right: all.right - own.right };
    const side = Object.keys(room).find((name) => room[name] >= HELP_ROOM);
    this.help.dataset.side = side ?? "over";
    this.help.style.maxWidth = side ? `${room[side] - 6}px` : "100%";
  }

  themed(width) {
    const { ink, paper, font } = this.board.theme;
    const figure = JSON.parse(this.json.replaceAll(INK, ink).replaceAll(PAPER, paper));
    figure.layout.font.family = font;
    const leaves = figure.layout.meta?.leaves;
    if (leaves !== this.tree?.leaves) {
      this.tree = leaves ? new TreeWindow(leaves) : undefined;
      this.plot.tabIndex = leaves ? 0 : -1;
      for (const zoom of this.zooms) zoom.hidden = !leaves;
    }
    this.tree?.fit(figure, width);
    return figure;
  }

  draw() {
    // Asking for the size on every frame would force a layout each time.
    this.size ??= { width: this.plot.clientWidth, height: this.plot.clientHeight };
    const { width, height } = this.size, { Plotly, subject, theme, transport } = this.board;
    if (!this.json || !theme || width < 20 || height < 20) return;
    if (subject !== this.subject) this.tree?.reset();
    this.subject = subject;
    const view = JSON.stringify([subject, this.tree?.zoomed && this.tree.range || 0, this.panel.choice?.chosen]);
    const setting = JSON.stringify([width, height, view, theme]), { digest } = this.panel;
    // Under the pointer, Plotly must know the figure, to answer hovers and clicks.
    const sketches = transport.playing && !this.plot.matches(":hover");
    const settled = sketches || this.sketch.canvas.hidden;
    if (setting === this.setting && digest === this.node.dataset.digest && settled) return;
    const isFirst = !this.setting, figure = this.themed(width);
    this.node.dataset.digest = digest;
    if (sketches && setting === this.setting && this.sketch.draw(figure)) return;
    this.setting = setting;
    this.sketch.reset(figure);
    const { data, layout } = figure;
    foldKey(layout, width);
    Plotly.react(this.plot, data, { ...layout, width, height, uirevision: view }, { ...PLOT_SETTINGS, ...(this.tree && { doubleClick: false }) });
    if (isFirst) this.listen();
  }

  listen() {
    const picked = (event) => event.points.find((point) => typeof point.customdata === "string");
    this.plot.on("plotly_click", (event) => {
      const point = picked(event);
      if (point && this.sketch.canvas.hidden) this.board.send({ action: this.panel.key, text: point.customdata });
    });
    this.plot.on("plotly_relayout", ({ "xaxis.range[0]": left, "xaxis.range[1]": right }) => {
      if (left === undefined || !this.tree) return;
      this.tree.show(left, right);
      this.setting = "moved";
      this.draw();
    });
    this.plot.on("plotly_doubleclick", () => this.moveTree((tree) => tree.reset()));
    this.plot.addEventListener("wheel", (event) => {
      if (!this.tree || !(this.enlarged || event.ctrlKey)) return; // otherwise the page scrolls
      event.preventDefault();
      const { _offset, _length } = this.plot._fullLayout.xaxis;
      const anchor = (event.clientX - this.plot.getBoundingClientRect().left - _offset) / _length;
      this.moveTree((tree) => (tree.zoom(2 ** (-event.deltaY / 300), anchor), tree.pan(event.deltaX / _length)));
    });
    this.plot.on("plotly_hover", (event) => this.plot.classList.toggle("mf-pick", !!picked(event)));
    this.plot.on("plotly_unhover", () => this.plot.classList.remove("mf-pick"));
  }

  download(format) {
    const { data, layout } = this.themed(800);
    for (const name of Object.keys(layout).filter((key) => /^[xy]axis/.test(key))) {
      const shown = this.plot.layout[name];
      if (shown?.autorange === false) Object.assign(layout[name], { range: shown.range, autorange: false });
    }
    const escaped = (text) => element("span", "", { textContent: text }).innerHTML;
    layout.title = { text: escaped(this.panel.title), subtitle: { text: escaped(this.panel.note) } };
    layout.margin = { ...layout.margin, t: 90 };
    layout.paper_bgcolor = this.board.theme.paper;
    const filename = this.panel.title.toLowerCase().replace(/[^a-z0-9]+/g, "-");
    const size = { width: 800, height: 640, scale: format === "png" ? 2 : 1 };
    this.board.Plotly.downloadImage({ data, layout }, { format, filename, ...size });
  }

  dispose() {
    this.sizeWatch.disconnect();
    this.board.panels.delete(this);
    this.json = undefined;
    this.board.Plotly.purge(this.plot);
  }
}
