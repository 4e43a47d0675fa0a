// Paints scenes and passes commands to a driver, one at a time.

const THEME_CHECK_MS = 300;
const SLOW_MS = 400;

class Board {
  // `ask(command)` must lead to a call of `receive` with `answers` set.
  constructor(parent, Plotly, ask) {
    Object.assign(this, { Plotly, ask, queue: [], panels: new Set(), figures: new Map() });
    this.transport = new TransportView(this);
    const holder = element("div", "mf-blocks");
    this.blocks = new KeyedViews(holder, (block) => blockView(this, block));
    this.above = new KeyedViews(element("div", "mf-blocks mf-above"), (block) => blockView(this, block));
    const working = element("div", "mf-working", { role: "progressbar", ariaLabel: "Working" });
    this.node = element("div", "mf-board", {}, [working, this.above.node, this.transport.node, holder]);
    parent.append(this.node);
    this.frames = 0;
    this.listeners = new AbortController();
    const listen = (target, name, handle) =>
      target.addEventListener(name, handle, { capture: true, signal: this.listeners.signal });
    listen(document, "keydown", (event) => this.transport.onKey(event));
    // A redraw in the middle of a drag or a click would make Plotly lose it.
    listen(holder, "pointerdown", (event) => (this.held = !!event.target.closest(".mf-plot")));
    for (const name of ["pointerup", "pointercancel"]) listen(window, name, () => this.release());
    this.themeWatch = setInterval(() => this.draw(), THEME_CHECK_MS);
  }

  get waiting() {
    return this.asking || this.queue.length > 0;
  }

  send(command) {
    if (command.action === "scrub" && this.queue.at(-1)?.action === "scrub") this.queue.pop();
    this.queue.push(command);
    this.pump();
  }

  pump() {
    if (this.asking || this.pending || this.disposed) return;
    const command = this.queue.shift() ?? this.transport.nextCommand();
    this.node.ariaBusy = !!command;
    if (!command) return this.onIdle?.();
    this.asking = true;
    this.slowWatch = setTimeout(() => this.node.classList.add("mf-slow"), SLOW_MS);
    this.ask(command);
  }

  receive({ scene, figures, subject }, answers) {
    for (const [digest, json] of Object.entries(figures)) this.figures.set(digest, json);
    if (answers) {
      this.asking = false;
      clearTimeout(this.slowWatch);
      this.node.classList.remove("mf-slow");
    }
    this.pending = { scene, subject };
    if (!this.held) this.paint();
  }

  release() {
    if (!this.held) return;
    setTimeout(() => {
      this.held = false;
      if (this.pending) this.paint();
    }, 30);
  }

  paint() {
    const { scene, subject } = this.pending;
    this.pending = null;
    if (subject !== this.subject) {
      this.subject = subject;
      this.queue = [];
      this.transport.setPlaying(false);
      this.transport.interrupted = false;
      if (this.frames) this.node.animate({ opacity: [0.25, 1] }, 450);
    }
    this.transport.update(scene.transport);
    this.above.update(scene.above);
    this.blocks.update(scene.blocks);
    const panels = [...this.panels].filter((view) => view.panel.digest);
    this.figures = new Map(panels.filter((view) => view.json).map((view) => [view.panel.digest, view.json]));
    if (panels.some((view) => !view.json)) this.queue.push({ action: "refresh" });
    this.node.classList.toggle("mf-busy", !!scene.transport?.busy && !this.transport.interrupted);
    this.draw();
    this.node.dataset.frames = ++this.frames;
    requestAnimationFrame(() => this.pump());
  }

  draw() {
    if (this.held) return;
    const style = getComputedStyle(this.node);
    const paper = style.getPropertyValue("--paper").trim();
    this.theme = { ink: style.color, paper, font: style.fontFamily };
    for (const view of this.panels) view.draw();
  }

  dispose() {
    this.disposed = true;
    this.listeners.abort();
    clearInterval(this.themeWatch);
    this.blocks.update([]);
    this.node.remove();
  }
}
