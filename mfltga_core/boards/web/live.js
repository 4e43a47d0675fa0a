// Feeds the board from Streamlit, which calls the default export with every new scene.

const RETRY_MS = 5000;
const LINK_DELAY_MS = 400; // browsers limit how often the address may change

// Streamlit's own copy of Plotly also claims window.Plotly, so ours is kept under another name.
function loadPlotly(url) {
  window.mfltgaPlotly ??= new Promise((resolve, reject) => {
    const script = element("script", "", { src: url, onload: () => resolve(window.Plotly) });
    script.onerror = () => {
      window.mfltgaPlotly = undefined;
      reject(new Error("The drawing library could not be loaded. Reload the page."));
    };
    document.head.append(script);
  });
  return window.mfltgaPlotly;
}

class Connection {
  constructor(parent, url) {
    this.page = location.pathname;
    const notice = element("p", "mf-loading", { textContent: "Loading the pictures…" });
    parent.append(notice);
    this.ready = loadPlotly(url).then(
      (Plotly) => {
        notice.remove();
        this.board = new Board(parent, Plotly, (command) => this.ask(command));
        this.board.onIdle = () => this.showLink();
        this.leaving = watchLeaving(this.page, this.board.listeners.signal);
        redrawBlankPages();
      },
      (error) => new Promise(() => setText(notice, error.message)),
    );
  }

  ask(command) {
    this.requestId = `${Date.now()}-${Math.random()}`;
    const { subject, figures } = this.board;
    const request = { id: this.requestId, subject, command, drawn: [...figures.keys()] };
    // One that is sent while the connection is down is lost. The server carries out each id once.
    const send = (turn) => {
      if (this.requestId !== request.id || !this.board.asking || this.board.disposed) return;
      if (!this.leaving()) this.setStateValue("request", { ...request, turn });
      this.retry = setTimeout(() => send(turn + 1), RETRY_MS);
    };
    clearTimeout(this.retry);
    send(0);
  }

  async receive({ data, setStateValue }) {
    this.setStateValue = setStateValue;
    await this.ready;
    this.link = data.link;
    const answers = this.board.asking && data.answered === this.requestId;
    this.board.receive(data, answers);
    this.linkTimer ??= setTimeout(() => this.showLink(), LINK_DELAY_MS);
  }

  showLink() {
    clearTimeout(this.linkTimer);
    this.linkTimer = undefined;
    const stale = this.link !== null && location.search !== `?${this.link}`;
    if (stale && location.pathname === this.page && this.board.node.isConnected) {
      history.replaceState(history.state, "", `?${this.link}`);
    }
  }
}

export default function (component) {
  const parent = component.parentElement;
  const connection = (parent.mfltga ??= new Connection(parent, component.data.plotly));
  connection.receive(component);
  return () =>
    setTimeout(async () => {
      await connection.ready;
      if (parent.isConnected) return;
      connection.board.dispose();
      delete parent.mfltga;
    });
}
