// Notes when the page asked for a run of the script that has not ended yet. Streamlit shows no sign
// of a request until the server begins on it, so a quiet page may only be waiting for a slow server.
window.watchAnswers = ({ rerun, begun, ended }) => {
  // The numbers of a protobuf message's outermost fields, which are all numbers or byte strings.
  function fieldsOf(bytes) {
    const fields = [];
    let at = 0;
    const varint = () => {
      let value = 0;
      for (let scale = 1; ; scale *= 128) {
        value += (bytes[at] & 127) * scale;
        if (!(bytes[at++] & 128)) return value;
      }
    };
    while (at < bytes.length) {
      const [tag, value] = [varint(), varint()];
      fields.push(tag >> 3);
      if ((tag & 7) === 2) at += value;
    }
    return fields;
  }

  window.WebSocket = class extends WebSocket {
    constructor(...settings) {
      super(...settings);
      this.addEventListener("close", () => (window.askedAt = undefined));
      this.addEventListener("message", ({ data }) => {
        const fields = fieldsOf(new Uint8Array(data));
        if (fields.includes(begun)) this.begun = true;
        if (fields.includes(ended) && this.begun) window.askedAt = undefined;
      });
    }

    send(bytes) {
      if (fieldsOf(bytes).includes(rerun))
        [window.askedAt, this.begun] = [performance.now(), false];
      super.send(bytes);
    }
  };
};
