// The transport is the bar with Play, the stepping buttons and the timeline, as on a media player.
// It shows `Transport` from scene.py. Play and Pause take effect at once, without asking Python.

import { button, element, KeyedViews, setText } from "./dom.js";

// A round trip through Streamlit costs the browser as much as several frames. So Play fetches its
// frames in batches, and shows one batch while the next is made.
const BATCH_MS = 260;
const LONGEST_BATCH_MS = 500; // After a stall, Play goes on from where it was and does not leap.
export const FRAME_MS = 15;

const SPEEDS = [0.25, 0.5, 1, 2, 4, 8];
const SPEED_STEP_OF_KEY = { "+": 1, "=": 1, "-": -1 };
const KEY_SYMBOLS = { ArrowRight: "→", ArrowLeft: "←", ArrowDown: "↓", ArrowUp: "↑" };
const TIMELINE_STEPS = 1000;
const TAKES_ITS_OWN_KEYS = "input, textarea, select, [role=listbox], [role=dialog], [role=slider]";

export class TransportView {
  constructor(board) {
    this.board = board;
    this.isPlaying = false;
    this.isInterrupted = false; // The user has paused a long command, such as "Run to end".
    this.playButton = button("Play", (event) => this.onPlayClick(event), "mf-play");
    this.playButton.title = "Play or pause (Space)";
    this.buttons = new KeyedViews(element("div", "mf-buttons"), () => this.makeButtonView());
    const speeds = SPEEDS.map((value) =>
      element("option", "", { value, textContent: `${value}×` }),
    );
    this.speed = element("select", "", { ariaLabel: "Speed", title: "Speed (+ and −)" }, speeds);
    this.speed.value = 1;
    this.timeline = this.buildTimeline();
    this.status = element("span", "mf-status");
    const time = element("div", "mf-time", {}, [this.timeline, this.status]);
    const parts = [this.playButton, this.buttons.node, this.speed, time];
    this.node = element("div", "mf-transport", { hidden: true }, parts);
  }

  buildTimeline() {
    const range = { type: "range", min: 0, max: TIMELINE_STEPS };
    const timeline = element("input", "", { ...range, ariaLabel: "Timeline" });
    timeline.addEventListener("input", () => this.press("scrub", timeline.value / TIMELINE_STEPS));
    timeline.addEventListener("pointerdown", () => {
      this.isDraggingTimeline = true;
    });
    timeline.addEventListener("pointerup", () => {
      this.isDraggingTimeline = false;
      timeline.blur();
    });
    return timeline;
  }

  makeButtonView() {
    let action;
    const node = button("", () => this.press(action));
    const update = (description) => {
      const { label, shortcut, enabled } = description;
      action = description.action;
      setText(node, label);
      node.disabled = !enabled;
      const keys = shortcut.split("+").map((key) => KEY_SYMBOLS[key] ?? key);
      node.title = shortcut ? `${label} (${keys.join(" ")})` : "";
      node.ariaKeyShortcuts = shortcut;
    };
    return { node, update };
  }

  /** Whether a long command is going on, in several round trips. */
  get isWorking() {
    return Boolean(this.state?.busy) && !this.isInterrupted;
  }

  update(state) {
    this.state = state;
    this.node.hidden = !state;
    if (!state) {
      this.isPlaying = false;
      return;
    }
    this.buttons.update(state.buttons.map((one) => ({ ...one, key: one.action })));
    setText(this.status, state.status);
    this.timeline.ariaValueText = state.status;
    if (this.board.isWaiting) return; // This state is older than what the user last did.
    if (!this.isDraggingTimeline) this.timeline.value = Math.round(state.progress * TIMELINE_STEPS);
    this.timeline.style.setProperty("--done", `${(100 * this.timeline.value) / TIMELINE_STEPS}%`);
    if (state.ended) this.isPlaying = false;
    this.showMoving(this.isPlaying || this.isWorking);
  }

  press(action, amount = 0) {
    this.setPlaying(false);
    this.isInterrupted = false;
    this.board.send({ action, amount });
  }

  onPlayClick(event) {
    // A double click means Play, and not Play followed by Pause.
    const isRepeat = event.detail > 1;
    if (!isRepeat) this.setPlaying(!this.isPlaying);
  }

  /** During a long command the button reads "Pause", so it then stops that and starts nothing. */
  setPlaying(wantsToPlay) {
    this.isPlaying = wantsToPlay && !this.isWorking;
    this.isInterrupted = true;
    this.showMoving(this.isPlaying);
    this.board.tickSoon();
    if (!this.isPlaying) return;
    this.lastBatchAt = performance.now() - BATCH_MS;
    if (this.state.ended) this.board.send({ action: "scrub", amount: 0 });
  }

  showMoving(isMoving) {
    setText(this.playButton, isMoving ? "Pause" : "Play");
    this.playButton.classList.toggle("mf-moving", isMoving);
  }

  /** Return the command to send when the user has queued none, or null if none is due. */
  nextCommand() {
    if (!this.isPlaying) return this.isWorking ? { action: "continue" } : null;
    const passedMs = Math.min(performance.now() - this.lastBatchAt, LONGEST_BATCH_MS);
    if (passedMs < BATCH_MS) return null;
    this.lastBatchAt = performance.now();
    const seconds = (passedMs / 1000) * this.speed.value;
    return { action: "play", amount: seconds, frames: Math.floor(passedMs / FRAME_MS) };
  }

  onKey(event) {
    if (!this.state || event.ctrlKey || event.metaKey || event.altKey) return;
    const target = event.composedPath()[0];
    if (target.closest?.(TAKES_ITS_OWN_KEYS)) return;
    const shortcut = (event.shiftKey ? "Shift+" : "") + event.key;
    const boundButton = this.state.buttons.find((one) => one.shortcut === shortcut);
    const speedStep = SPEED_STEP_OF_KEY[event.key];
    if (event.key === " " && !target.closest?.("button, summary")) {
      this.setPlaying(!this.isPlaying);
    } else if (speedStep) {
      this.speed.value = SPEEDS[this.speed.selectedIndex + speedStep] ?? this.speed.value;
    } else if (boundButton) {
      // A key that is held down must not queue commands faster than they are answered.
      if (!(event.repeat && this.board.isWaiting)) this.press(boundButton.action);
    } else {
      return;
    }
    event.preventDefault();
  }
}
