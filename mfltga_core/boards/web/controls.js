// The views of the blocks that a user operates: `Choice` and `Number` in scene.py.

import { button, clamp, element, setText } from "./dom.js";

// In these styles the buttons speak for themselves, so only screen readers get the group's label.
const UNLABELLED_STYLES = ["tabs", "actions", "switches"];
const LARGEST_NUMBER = 1e9;

/** A group of buttons. Pressing one sends the choice's key, with the option as its text. */
export class ChoiceView {
  constructor(board) {
    this.board = board;
    this.node = element("div");
  }

  update(choice) {
    const optionsJson = JSON.stringify(choice.options);
    if (optionsJson !== this.optionsJson) {
      this.optionsJson = optionsJson;
      this.build(choice);
    }
    if (choice.style === "actions") return; // An action is done, and does not stay chosen.
    choice.options.forEach(([option], index) => {
      const isChosen = choice.chosen.includes(option);
      const state =
        choice.style === "tabs"
          ? { role: "tab", ariaSelected: isChosen }
          : { ariaPressed: isChosen };
      Object.assign(this.buttons[index], state);
    });
  }

  build(choice) {
    this.buttons = choice.options.map(([option, label]) =>
      button(label, () => this.board.send({ action: choice.key, text: option })),
    );
    const visibleLabel = UNLABELLED_STYLES.includes(choice.style) ? "" : choice.label;
    const label = element("span", "mf-label", { textContent: visibleLabel });
    const role = choice.style === "tabs" ? "tablist" : "group";
    const group = element("div", "", { role, ariaLabel: choice.label }, this.buttons);
    this.node.className = `mf-choice mf-${choice.style}`;
    this.node.replaceChildren(label, group);
  }
}

/** A field for a whole number, between buttons that step it down and up. */
export class NumberView {
  constructor(board) {
    this.board = board;
    this.input = element("input", "", { type: "number", step: 1 });
    this.input.addEventListener("change", () => this.send(this.input.valueAsNumber));
    this.input.addEventListener("keydown", (event) => event.key === "Enter" && this.input.blur());
    this.previous = button("‹", () => this.send(this.input.valueAsNumber - 1));
    this.next = button("›", () => this.send(this.input.valueAsNumber + 1));
    this.label = element("span", "mf-label");
    const parts = element("div", "", {}, [this.previous, this.input, this.next]);
    this.node = element("div", "mf-choice mf-segments", {}, [this.label, parts]);
  }

  send(typed) {
    const { key, value, least, most } = this.number;
    if (Number.isNaN(typed)) {
      this.input.value = value;
      return;
    }
    const amount = clamp(Math.round(typed), least, most ?? LARGEST_NUMBER);
    this.input.value = amount;
    this.board.send({ action: key, amount });
  }

  update(number) {
    this.number = number;
    setText(this.label, number.label);
    this.input.ariaLabel = number.label;
    this.previous.ariaLabel = `Previous ${number.label.toLowerCase()}`;
    this.next.ariaLabel = `Next ${number.label.toLowerCase()}`;
    this.previous.disabled = number.value <= number.least;
    this.next.disabled = number.most !== null && number.value >= number.most;
    // A scene that arrives now would overwrite what the user is typing or has just sent.
    const isBeingChanged = document.activeElement === this.input || this.board.isWaiting;
    if (!isBeingChanged) this.input.value = number.value;
  }
}
