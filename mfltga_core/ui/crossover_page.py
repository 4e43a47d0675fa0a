"""The Crossover page: the run's form beside the microscope."""

from collections.abc import Mapping

from mfltga_core.boards import links
from mfltga_core.boards.crossover.opening import telling_moment
from mfltga_core.boards.crossover.presenter import CloseUp, CrossoverPresenter
from mfltga_core.ui import session
from mfltga_core.ui.board import board
from mfltga_core.ui.explorer.page import prepare_run
from mfltga_core.ui.workspace import names_a_run


def draw() -> None:
    def follow(fields: Mapping[str, str]) -> None:
        close_up = links.read_place(CloseUp, fields)
        explorer = session.workspace().follow(fields)
        if names_a_run(fields) and set(fields) != {"scenario"}:
            session.workspace().close_up = CrossoverPresenter(explorer.player, close_up)

    workspace = prepare_run(follow)
    player, presenter = workspace.explorer.player, workspace.close_up
    if isinstance(presenter, CloseUp):
        presenter = workspace.close_up = CrossoverPresenter(player, presenter)
    if presenter is None or presenter.player is not player:
        # It opens on the pair that the Explorer crossed last.
        earlier = presenter.place if presenter else CloseUp()
        close_up = CloseUp(look=earlier.look, pair=max(player.comparison.leader.steps_done, 1))
        if player.comparison.position == 0 and not player.goal and earlier.look == "masks":
            with session.preparing():
                close_up = telling_moment(player.comparison)
        presenter = workspace.close_up = CrossoverPresenter(player, close_up)
    board(presenter, "crossover", lambda: workspace.link(presenter.place))
