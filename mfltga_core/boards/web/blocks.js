// A view for each kind of block in scene.py.

function blockView(board, block) {
  const views = { GridView, TextView, ChoiceView, NumberView, TableView, RowView };
  return new views[`${block.kind}View`](board);
}

class GridView {
  constructor(board) {
    this.node = element("div", "mf-grid");
    this.panels = new KeyedViews(this.node, () => new PanelView(board));
  }

  update(grid) {
    this.node.style.gridTemplateColumns = grid.columns;
    this.node.style.gridAutoRows = grid.row_height;
    this.panels.update(grid.panels);
  }

  dispose() {
    this.panels.update([]);
  }
}

class RowView {
  constructor(board) {
    this.node = element("div", "mf-row");
    this.blocks = new KeyedViews(this.node, (block) => blockView(board, block));
  }

  update(row) {
    this.node.className = `mf-row mf-${row.style}`;
    this.blocks.update(row.blocks);
  }

  dispose() {
    this.blocks.update([]);
  }
}

class TextView {
  node = element("p");

  update(block) {
    this.node.className = `mf-text mf-${block.style}`;
    this.node.role = block.style === "error" ? "alert" : null;
    setText(this.node, block.text);
  }
}

class ChoiceView {
  constructor(board) {
    this.board = board;
    this.node = element("div");
  }

  update(choice) {
    const tabs = choice.style === "tabs";
    const options = JSON.stringify(choice.options);
    if (options !== this.options) {
      this.options = options;
      this.buttons = choice.options.map(([text, label]) =>
        button(label, () => this.board.send({ action: choice.key, text })));
      const label = element("span", "mf-label", { textContent: tabs || ["actions", "switches"].includes(choice.style) ? "" : choice.label });
      const group = { role: tabs ? "tablist" : "group", ariaLabel: choice.label };
      this.node.className = `mf-choice mf-${choice.style}`;
      this.node.replaceChildren(label, element("div", "", group, this.buttons));
    }
    choice.options.forEach(([option], place) => {
      const chosen = choice.chosen.includes(option);
      if (choice.style !== "actions") Object.assign(this.buttons[place], tabs ? { role: "tab", ariaSelected: chosen } : { ariaPressed: chosen });
    });
  }
}

class NumberView {
  constructor(board) {
    this.board = board;
    this.input = element("input", "", { type: "number", step: 1 });
    this.input.addEventListener("change", () => this.send(this.input.valueAsNumber));
    this.input.addEventListener("keydown", (event) => event.key === "Enter" && this.input.blur());
    [this.less, this.more] = [-1, 1].map((step) =>
      button(step < 0 ? "‹" : "›", () => this.send(this.input.valueAsNumber + step)));
    this.label = element("span", "mf-label");
    const parts = element("div", "", {}, [this.less, this.input, this.more]);
    this.node = element("div", "mf-choice mf-segments", {}, [this.label, parts]);
  }

  send(wanted) {
    const { key, value, least, most } = this.number;
    const amount = Math.min(Math.max(Math.round(wanted), least), most ?? 1e9);
    this.input.value = Number.isNaN(amount) ? value : amount;
    if (!Number.isNaN(amount)) this.board.send({ action: key, amount });
  }

  update(number) {
    this.number = number;
    setText(this.label, number.label);
    this.input.ariaLabel = number.label;
    this.less.ariaLabel = `Previous ${number.label.toLowerCase()}`;
    this.more.ariaLabel = `Next ${number.label.toLowerCase()}`;
    this.less.disabled = number.value <= number.least;
    this.more.disabled = number.most !== null && number.value >= number.most;
    if (document.activeElement !== this.input && !this.board.waiting) this.input.value = number.value;
  }
}

class TableView {
  node = element("div", "mf-table", { tabIndex: 0 }); // so that the keyboard can scroll it

  update(table) {
    const content = JSON.stringify(table);
    if (content === this.content) return;
    this.content = content;
    const help = new Map(table.help);
    const row = (tag, cells) => element("tr", "", {}, cells.map((textContent, place) => {
      const cell = element(tag, place < table.text_columns ? "" : "mf-number", { textContent });
      cell.classList.toggle("mf-short", textContent.length < 20);
      cell.classList.toggle("mf-quoted", table.quoted.includes(place));
      if (tag === "th" && help.has(textContent)) cell.title = help.get(textContent);
      return cell;
    }));
    const head = element("thead", "", {}, [row("th", table.header)]);
    const body = element("tbody", "", {}, table.rows.map((cells) => row("td", cells)));
    this.node.replaceChildren(element("table", "", {}, [head, body]));
  }
}
