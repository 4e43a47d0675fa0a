// Paints scenes and passes commands to a driver, one at a time.

const THEME_CHECK_MS = 300;
const SLOW_MS = 400;
// A round trip through Streamlit costs the browser as much as several frames, so Play fetches its
// frames in batches, and shows one batch while the next is made.
const BATCH_MS = 260;
const FRAME_MS = 15;
const POLL_MS = 500;

function digestsIn(part) {
  if (part === null || typeof part !== "object") return [];
  return part.digest ? [part.digest] : Object.values(part).flatMap(digestsIn);
}

class Board {
  // `ask(command)` must lead to a call of `receive` with `answers` set.
  constructor(parent, Plotly, ask) {
    Object.assign(this, { Plotly, ask, queue: [], batch: [], panels: new Set(), figures: new Map() });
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
    listen(document, "keydown", (event) => {
      for (const panel of event.key === "Escape" ? this.panels : []) {
        if (panel.help.hidden) panel.enlarge(false);
        panel.showHelp(false);
      }
      const focused = [...this.panels].find((panel) => panel.node.contains(event.target) || panel.enlarged && event.target === document.body);
      const plain = !(event.ctrlKey || event.metaKey || event.altKey);
      if (plain && focused?.moveTree((tree) => tree.onKey(event.key))) event.preventDefault();
      else this.transport.onKey(event);
    });
    // A redraw in the middle of a drag or a click would make Plotly lose it.
    listen(holder, "pointerdown", (event) => (this.held = !!event.target.closest(".mf-plot")));
    for (const name of ["pointerup", "pointercancel"]) listen(window, name, () => this.release());
    this.themeWatch = setInterval(() => {
      this.readTheme();
      this.draw();
    }, THEME_CHECK_MS);
    this.pollWatch = setInterval(() => this.poll(), POLL_MS);
  }

  get waiting() {
    return (this.asking && !["play", "poll"].includes(this.asking.action)) || this.queue.length > 0;
  }

  send(command) {
    if (command.action === "scrub" && this.queue.at(-1)?.action === "scrub") this.queue.pop();
    this.queue.push(command);
    this.node.ariaBusy = true;
    this.pump();
  }

  pump() {
    if (this.asking || this.held || this.disposed) return;
    if (this.queue.length || !this.transport.playing) this.skipAhead();
    const command = this.queue.shift() ?? this.transport.nextCommand();
    this.node.ariaBusy = !!command || this.transport.playing;
    if (!command && !this.transport.playing) {
      this.draw();
      return this.onIdle?.();
    }
    if (!command) return;
    this.slowWatch = setTimeout(() => this.node.classList.add("mf-slow"), SLOW_MS);
    this.request(command);
  }

  // Play's frames bring the background work's news anyway.
  poll() {
    const idle = !(this.asking || this.held || this.queue.length || this.transport.playing);
    if (idle && this.shown?.pending) this.request({ action: "poll" });
  }

  request(command) {
    this.asking = command;
    const needed = new Set(digestsIn([this.shown, this.batch]));
    this.figures = new Map([...this.figures].filter(([digest]) => needed.has(digest)));
    this.ask(command);
  }

  receive({ scenes, figures, subject }, answers) {
    for (const [digest, json] of Object.entries(figures)) this.figures.set(digest, json);
    const plays = answers && this.asking?.action === "play" && this.transport.playing && !this.queue.length;
    if (answers) {
      this.asking = null;
      clearTimeout(this.slowWatch);
      this.node.classList.remove("mf-slow");
    }
    const frames = scenes.map((scene) => ({ scene, subject }));
    this.batch = plays ? [...this.batch.slice(-3), ...frames] : frames.slice(-1);
    if (!plays && !this.held) this.skipAhead();
    this.tickSoon();
  }

  // Python is always at the batch's end.
  skipAhead() {
    if (this.batch.length) this.paint(this.batch.splice(0).at(-1));
  }

  tickSoon() {
    this.ticking ??= requestAnimationFrame((now) => {
      this.ticking = undefined;
      if (this.disposed) return;
      const due = now - (this.paintedAt ?? 0) >= FRAME_MS;
      if (due && this.batch.length && this.transport.playing && !this.held) {
        this.paintedAt = now;
        this.paint(this.batch.shift());
      }
      this.pump();
      if (this.transport.playing) this.tickSoon();
    });
  }

  release() {
    if (!this.held) return;
    setTimeout(() => {
      this.held = false;
      this.tickSoon();
    }, 30);
  }

  paint({ scene, subject }) {
    this.shown = scene;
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
    if (digestsIn(scene).some((digest) => !this.figures.has(digest))) this.queue.push({ action: "refresh" });
    this.node.classList.toggle("mf-busy", !!scene.transport?.busy && !this.transport.interrupted);
    this.draw();
    this.node.dataset.pending = !!scene.pending;
    this.node.dataset.frames = ++this.frames;
  }

  draw() {
    if (this.held) return;
    if (!this.theme) this.readTheme();
    for (const view of this.panels) view.draw();
  }

  readTheme() {
    const style = getComputedStyle(this.node);
    const paper = style.getPropertyValue("--paper").trim();
    this.theme = { ink: style.color, paper, font: style.fontFamily };
  }

  dispose() {
    this.disposed = true;
    this.listeners.abort();
    clearInterval(this.themeWatch);
    clearInterval(this.pollWatch);
    this.blocks.update([]);
    this.node.remove();
  }
}
