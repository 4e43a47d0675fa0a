// Small helpers for building the page. Text only ever goes in as text.

function element(tag, className = "", properties = {}, children = []) {
  const made = Object.assign(document.createElement(tag), properties);
  if (className) made.className = className;
  made.append(...children);
  return made;
}

function setText(node, text) {
  if (node.textContent !== text) node.textContent = text;
}

function button(label, onPress, className = "") {
  const made = element("button", className, { type: "button", textContent: label });
  made.addEventListener("click", (event) => {
    // After a mouse click, Space should mean Play and not this button again.
    if (event.detail > 0) made.blur();
    onPress(event);
  });
  return made;
}

// Keeps a view for each item's key, so that nothing under the pointer is ever rebuilt.
class KeyedViews {
  constructor(node, make) {
    Object.assign(this, { node, make, views: new Map() });
  }

  update(items) {
    const keyOf = (item) => `${item.kind}:${item.key}`;
    const wanted = new Set(items.map(keyOf));
    for (const [key, view] of this.views) {
      if (wanted.has(key)) continue;
      view.dispose?.();
      view.node.remove();
      this.views.delete(key);
    }
    items.forEach((item, place) => {
      if (!this.views.has(keyOf(item))) this.views.set(keyOf(item), this.make(item));
      const view = this.views.get(keyOf(item));
      const present = this.node.children[place] ?? null;
      if (present !== view.node) this.node.insertBefore(view.node, present);
      view.node.dataset.key = item.key;
      view.update(item);
    });
  }
}
