"""Read a table's rows with the reader that suits its shape.

The shape says what the rows are: "points" in the plane, "places" on the globe, "edges", or the rows
of a "matrix" of weights. Each reader returns a `Draft`, from which the graph is then built.
"""

from mfltga_core.files.readers.draft import Draft
from mfltga_core.files.readers.options import FilePreview, ReadOptions
from mfltga_core.files.readers.spreadsheet.edge_table import read_edge_table
from mfltga_core.files.readers.spreadsheet.header import REQUIRED_ROLES
from mfltga_core.files.readers.spreadsheet.layout import TableLayout
from mfltga_core.files.readers.spreadsheet.matrix_table import read_matrix_table
from mfltga_core.files.readers.spreadsheet.vertex_table import read_vertex_table

_READER_OF_SHAPE = {
    "points": read_vertex_table,
    "places": read_vertex_table,
    "edges": read_edge_table,
    "matrix": read_matrix_table,
}


def read_table(layout: TableLayout, options: ReadOptions, preview: FilePreview) -> Draft:
    """Return what the table holds. Record in `preview` what was seen, even if it is refused."""
    try:
        _check_layout(layout)
        draft = _READER_OF_SHAPE[layout.shape](layout, options)
    finally:
        layout.fill_preview(preview)

    # The user is told of guesses about the columns before anything else.
    draft.notices = layout.roles.guess_notices() + draft.notices
    example = "from_cluster=NAME,to_cluster=NAME" if layout.shape == "edges" else "cluster=NAME"
    no_clusters = layout.roles.error(f"No column names the clusters: try --columns {example}.")
    draft.no_clusters_message = str(no_clusters)
    return draft


def _check_layout(layout: TableLayout) -> None:
    """Refuse a table whose shape is unknown, or which lacks a column that its shape requires."""
    layout.raise_first_problem()
    required_roles = REQUIRED_ROLES.get(layout.shape, ())
    has_required_columns = all(role in layout.roles.column_of for role in required_roles)
    if not (layout.is_understood and has_required_columns):
        raise layout.roles.error(
            f"Line {layout.header.line}: the table is not understood. It needs x and y, latitude "
            "and longitude, from and to, or a matrix with names; --columns x=NAME,y=NAME says "
            "which is which."
        )
