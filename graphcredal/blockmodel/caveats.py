"""What a user must be told about a result: that it is one community, or that chance explains it."""

from graphcredal.errors import warn
from graphcredal.structure.chance import Verdict


def warn_of_caveats(count: int, n_components: int, verdict: Verdict | None) -> None:
    """Warn, with the reason and what to try; `verdict` is given if chance explains the graph."""
    if verdict is None:
        if count == 1:
            warn(
                "The graph has communities, but min_size or resolution leaves only one. Lower "
                "min_size, raise resolution, or see the levels of detect_hierarchy."
            )
        return
    why = (
        f"No clear community structure was found: the best modularity is {verdict.modularity:z.2f}"
        f", and random graphs with the same degrees reach {verdict.expected:z.2f}."
    )
    if count > n_components:
        warn(f"{why} Chance could explain these communities, so read them with care.")
    else:
        warn(
            f"{why} {'The graph' if count == 1 else 'Each component'} is left as one community. "
            "To split it anyway, give n_communities. If the edges have weights, check that they "
            "are read."
        )
