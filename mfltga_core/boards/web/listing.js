// Shows lines of source code in a panel, with the current ones lit: `Code` in scene.py.

import { element } from "./dom.js";

export class CodeView {
  node = element("div", "mf-listing", { hidden: true });

  update(code) {
    this.node.hidden = !code;
    if (!code) return;
    // The lines are built only when they change, so that a selection survives as the light moves.
    const json = JSON.stringify([code.lines, code.labels]);
    if (json !== this.json) {
      this.json = json;
      this.build(code);
    }
    [...this.node.children].forEach((line, index) => {
      line.ariaCurrent = code.lit.includes(index) ? "step" : null;
    });
  }

  build({ lines, labels }) {
    // The style sheet sizes the font so that the longest line fits.
    this.node.style.setProperty("--letters", Math.max(...lines.map((line) => line.length)));
    const nodes = lines.map((textContent, index) => {
      const node = element("code", "", { textContent });
      node.dataset.label = labels[index];
      return node;
    });
    this.node.replaceChildren(...nodes);
  }
}
