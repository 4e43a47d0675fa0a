"""Finding labels that are cut off or that run into each other."""

_SPOILT = """() => {
    const shown = (selector, within = document) =>
        [...within.querySelectorAll(selector)].filter(e => e.checkVisibility() && e.textContent);
    const spoilt = shown('.mf-title, .mf-note, .mf-status, .mf-board button, .mf-table')
        .filter(e => e.scrollWidth > e.clientWidth).map(e => `cut: ${e.textContent.slice(0, 80)}`);
    for (const plot of shown('.mf-plot')) {
        const frame = plot.getBoundingClientRect();
        const labels = shown('.infolayer text, .xtick text, .ytick text', plot)
            .map(e => [e.textContent, e.getBoundingClientRect(), e.getCTM().b]);
        labels.forEach(([text, a, turn], index) => {
            const over = [frame.left - a.left, a.right - frame.right, frame.top - a.top];
            if (Math.max(...over, a.bottom - frame.bottom) > 3) spoilt.push(`cut: ${text}`);
            // The box of a slanted label is mostly empty.
            if (turn && Math.abs(turn) < 0.99) return;
            for (const [other, b] of labels.slice(0, index)) {
                const across = Math.min(a.right, b.right) - Math.max(a.left, b.left);
                const down = Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top);
                if (across > 1 && down > 4) spoilt.push(`overlap: ${text} / ${other}`);
            }
        });
    }
    return spoilt;
}"""


def spoilt_labels(tab):
    return tab.page.evaluate(_SPOILT)
