"""Where pcgbench's own methods lead and where they lose, computed from the leaderboard."""

from pcgbench.report import markdown
from pcgbench.report.estimates import Estimate, estimate
from pcgbench.report.leaderboard import Leaderboard

OURS = ("robust", "murmur", "boosted")


def ours_against_the_rest(board: Leaderboard) -> list[str]:
    """A section that sets each of our methods against the best that is not ours, on every measure."""
    results = board.results
    ours = [name for name in OURS if name in results.experiments and name in board.names]
    variants = {name for name in results.experiments if name.partition("_")[0] in OURS}
    others = [name for name in board.names if name not in variants]
    rivals = {column: rival for column in board.shown if (rival := board.best(column, others))}
    if not ours or not rivals:
        return []
    gaps = {
        name: {
            c: board.difference(name, rival, c) for c, rival in rivals.items() if board.repeats_of(name, c)
        }
        for name in ours
    }
    rows = [
        [
            board.columns[column].heading,
            f"{results.submissions.marked(rival)}: {markdown.number(board.estimate(rival, column).value)}",
            *(gaps[name][column].as_difference() if column in gaps[name] else "-" for name in ours),
        ]
        for column, rival in rivals.items()
        if any(column in each for each in gaps.values())
    ]
    notes = [
        _verdict(name, {board.columns[c].heading: gap for c, gap in gaps[name].items()}) for name in ours
    ]
    if "lopo" in rivals and "lopo" in gaps.get("robust", ()):
        notes += _without_the_smallest(board, "robust", rivals["lopo"])
    if results.is_2016:
        notes.append(
            "Our methods were designed with this corpus in view, and their ideas chosen by such scores."
        )
    return [
        "## Our methods against the best of the rest",
        markdown.table(["Measure", "Best of the rest", *ours], rows),
        markdown.bullets(notes),
    ]


def _verdict(name: str, gaps: dict[str, Estimate]) -> str:
    measures: dict[str, list[str]] = {"leads on": [], "loses on": [], "shows no clear difference on": []}
    leads, loses, unclear = measures.values()
    for heading, gap in gaps.items():
        (unclear if not gap.is_finding() else leads if gap.value > 0 else loses).append(f"*{heading}*")
    parts = [f"{verb} {markdown.listed(headings)}" for verb, headings in measures.items() if headings]
    return f"`{name}` {'; '.join(parts)}."


def _without_the_smallest(board: Leaderboard, name: str, rival: str) -> list[str]:
    """L weighs a population of a few recordings like any other, so a lead can rest on it."""
    tables = [board.results.runs[each, "lopo"].predictions for each in (name, rival)]
    sizes = tables[0]["population"].value_counts()
    if len(sizes) < 3:
        return []
    ours, theirs = (estimate(board.results.bootstrap, t[t["population"] != sizes.idxmin()]) for t in tables)
    return [
        f"Without the smallest population, {sizes.idxmin()} with {sizes.min()} recordings, L is "
        f"{markdown.number(ours.value)} for `{name}` and {markdown.number(theirs.value)} for `{rival}`: "
        f"a difference of {(ours - theirs).as_difference()}."
    ]
