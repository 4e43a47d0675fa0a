// Play, the stepping buttons, the timeline and their keys. Play and Pause never wait for Python.

const SPEEDS = [0.25, 0.5, 1, 2, 4, 8];
const KEY_NAMES = { ArrowRight: "→", ArrowLeft: "←", ArrowDown: "↓", ArrowUp: "↑" };
const LONGEST_BATCH_MS = 500; // after a stall, Play goes on and does not leap

class TransportView {
  constructor(board) {
    this.board = board;
    this.playing = false;
    // A double click is one wish, not Play and then Pause.
    this.play = button("Play", (event) => event.detail > 1 || this.setPlaying(!this.playing), "mf-play");
    this.play.title = "Play or pause (Space)";
    const holder = element("div", "mf-buttons");
    this.buttons = new KeyedViews(holder, () => this.makeButton());
    const options = SPEEDS.map((value) => element("option", "", { value, textContent: `${value}×` }));
    this.speed = element("select", "", { ariaLabel: "Speed", title: "Speed (+ and −)" }, options);
    this.speed.value = 1;
    this.timeline = element("input", "", { type: "range", min: 0, max: 1000, ariaLabel: "Timeline" });
    this.timeline.addEventListener("input", () => this.press("scrub", this.timeline.value / 1000));
    this.timeline.addEventListener("pointerdown", () => (this.scrubbing = true));
    this.timeline.addEventListener("pointerup", () => {
      this.scrubbing = false;
      this.timeline.blur();
    });
    this.status = element("span", "mf-status");
    const time = element("div", "mf-time", {}, [this.timeline, this.status]);
    this.node = element("div", "mf-transport", { hidden: true }, [this.play, holder, this.speed, time]);
  }

  makeButton() {
    let action;
    const node = button("", () => this.press(action));
    const update = (about) => {
      action = about.action;
      setText(node, about.label);
      node.disabled = !about.enabled;
      const keys = about.shortcut.split("+").map((key) => KEY_NAMES[key] ?? key);
      node.title = about.shortcut && `${about.label} (${keys.join(" ")})`;
      node.ariaKeyShortcuts = about.shortcut;
    };
    return { node, update };
  }

  update(state) {
    this.state = state;
    this.node.hidden = !state;
    if (!state) return void (this.playing = false);
    this.buttons.update(state.buttons.map((about) => ({ ...about, key: about.action })));
    setText(this.status, state.status);
    this.timeline.ariaValueText = state.status;
    if (this.board.waiting) return;
    if (!this.scrubbing) this.timeline.value = Math.round(state.progress * 1000);
    this.timeline.style.setProperty("--done", `${this.timeline.value / 10}%`);
    if (state.ended) this.playing = false;
    this.showPlaying(this.playing || (state.busy && !this.interrupted));
  }

  press(action, amount = 0) {
    this.setPlaying(false);
    this.interrupted = false;
    this.board.send({ action, amount });
  }

  setPlaying(wanted) {
    const rushing = this.state?.busy && !this.interrupted;
    this.interrupted = true;
    this.playing = wanted && !rushing;
    this.showPlaying(this.playing);
    this.board.tickSoon();
    if (!this.playing) return;
    this.lastBatch = performance.now() - BATCH_MS;
    if (this.state.ended) this.board.send({ action: "scrub", amount: 0 });
  }

  showPlaying(moving) {
    setText(this.play, moving ? "Pause" : "Play");
    this.play.classList.toggle("mf-moving", moving);
  }

  // What to ask for when the user has asked for nothing.
  nextCommand() {
    if (this.playing) {
      const passed = Math.min(performance.now() - this.lastBatch, LONGEST_BATCH_MS);
      if (passed < BATCH_MS) return null;
      this.lastBatch = performance.now();
      return { action: "play", amount: (passed / 1000) * this.speed.value, frames: Math.floor(passed / FRAME_MS) };
    }
    return this.state?.busy && !this.interrupted ? { action: "continue" } : null;
  }

  onKey(event) {
    if (!this.state || event.ctrlKey || event.metaKey || event.altKey) return;
    const target = event.composedPath()[0];
    if (target.closest?.("input, textarea, select, [role=listbox], [role=dialog], [role=slider]")) return;
    const name = (event.shiftKey ? "Shift+" : "") + event.key;
    const bound = this.state.buttons.find((about) => about.shortcut === name);
    const faster = { "+": 1, "=": 1, "-": -1 }[event.key];
    if (event.key === " " && !target.closest?.("button, summary")) this.setPlaying(!this.playing);
    else if (faster) this.speed.value = SPEEDS[this.speed.selectedIndex + faster] ?? this.speed.value;
    else if (!bound) return;
    else if (!(event.repeat && this.board.waiting)) this.press(bound.action);
    event.preventDefault();
  }
}
