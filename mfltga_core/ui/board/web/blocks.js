// A view for each kind of block in scene.py.

function blockView(board, block) {
  const kinds = { Grid: GridView, Text: TextView, Choice: ChoiceView, Table: TableView, Row: RowView };
  return new kinds[block.kind](board);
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
      const label = element("span", "mf-label", { textContent: tabs ? "" : choice.label });
      const group = { role: tabs ? "tablist" : "group", ariaLabel: choice.label };
      this.node.className = `mf-choice mf-${choice.style}`;
      this.node.replaceChildren(label, element("div", "", group, this.buttons));
    }
    choice.options.forEach(([option], place) => {
      const chosen = choice.chosen.includes(option);
      Object.assign(this.buttons[place], tabs ? { role: "tab", ariaSelected: chosen } : { ariaPressed: chosen });
    });
  }
}

class TableView {
  node = element("div", "mf-table");

  update(table) {
    const content = JSON.stringify(table);
    if (content === this.content) return;
    this.content = content;
    const help = new Map(table.help);
    const row = (tag, cells) => element("tr", "", {}, cells.map((textContent, place) => {
      const cell = element(tag, place < table.text_columns ? "" : "mf-number", { textContent });
      if (tag === "th" && help.has(textContent)) cell.title = help.get(textContent);
      return cell;
    }));
    const head = element("thead", "", {}, [row("th", table.header)]);
    const body = element("tbody", "", {}, table.rows.map((cells) => row("td", cells)));
    this.node.replaceChildren(element("table", "", {}, [head, body]));
  }
}
