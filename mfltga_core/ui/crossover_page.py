"""The Crossover page, which shows in detail how one generation of the Explorer's run is made.

It has the same run and the same sidebar as the Explorer. `CrossoverPresenter` makes its pictures.
A `CloseUp` holds the page's own link parameters: which view is open, which pair of parents is
shown, and at which mask. A mask is a set of genes that a crossover swaps between the parents.
"""

from collections.abc import Mapping

from mfltga_core.algorithms.replays import CrossingSearch
from mfltga_core.boards import links
from mfltga_core.boards.crossover.opening import choose_opening_close_up, choose_opening_overview
from mfltga_core.boards.crossover.presenter import CloseUp, CrossoverPresenter
from mfltga_core.boards.player import Player
from mfltga_core.ui import session
from mfltga_core.ui.board import board
from mfltga_core.ui.explorer.page import prepare_run
from mfltga_core.ui.workspace import Workspace, describes_a_run


def draw() -> None:
    workspace = prepare_run(_open_link)
    presenter = _presenter_for(workspace)
    workspace.crossover_state = presenter
    board(presenter, "crossover", lambda: workspace.link(presenter.link_parameters))


def _open_link(parameters: Mapping[str, str]) -> None:
    """Open a link's run and close-up. An empty link, or a bare scenario, chooses no close-up."""
    close_up = links.read_parameters(CloseUp, parameters)
    explorer = session.workspace().follow(parameters)
    if describes_a_run(parameters) and set(parameters) != {"scenario"}:
        session.workspace().crossover_state = CrossoverPresenter(explorer.player, close_up)


def _presenter_for(workspace: Workspace) -> CrossoverPresenter:
    """Return the presenter that the page had before, or a new one if the run has changed."""
    player = workspace.explorer.player  # what moves the current run forwards and back
    state = workspace.crossover_state
    if isinstance(state, CloseUp):  # The presenter was dropped while the tab was disconnected.
        return CrossoverPresenter(player, state)
    if state and state.player is player:
        return state
    earlier = state.link_parameters if state else CloseUp(look="overview")
    return CrossoverPresenter(player, _first_close_up(player, earlier))


def _first_close_up(player: Player, earlier: CloseUp) -> CloseUp:
    """Choose what to show first of a new run, keeping the view of the `earlier` close-up."""
    comparison = player.comparison
    is_at_start = comparison.position == 0 and not player.goal
    look = earlier.look
    # The overview replays a whole generation, which a user's own function could make a long wait.
    runs_users_code = any(task.is_code for task in comparison.tasks)
    has_pairs = isinstance(comparison.multitask_search, CrossingSearch)
    if look == "overview" and (runs_users_code or not has_pairs):
        look = "masks"
    if is_at_start and look in {"overview", "masks"}:
        # Generation 0's masks are only noise, so the run is moved on to an instructive crossover.
        with session.preparing():
            choose = choose_opening_overview if look == "overview" else choose_opening_close_up
            return choose(comparison)
    last_crossed_pair = max(comparison.multitask_search.steps_done, 1)
    return CloseUp(look=look, pair=last_crossed_pair)
