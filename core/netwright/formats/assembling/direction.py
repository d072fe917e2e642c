"""Which way links run, and links that a file lists from both ends."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from netwright.model.candidates import free_names
from netwright.model.elements import Link
from netwright.quantities import counted


def _as_seen_from(link: Link, *, target: bool) -> tuple[object, ...]:
    ends, route = (link.source, link.target), tuple(link.route)
    return (
        ends[:: -1 if target else 1],
        route[:: -1 if target else 1],
        link.cost,
        link.failure,
        link.length,
        link.existing,
        link.mtbf,
        link.mttr,
        link.access_cost,
        frozenset(link.risk_groups),
    )


def without_mirrors(links: list[Link]) -> list[Link] | None:
    """One of each pair, if every link has exactly its mirror."""
    if (
        not links
        or len(links) % 2
        or Counter((e.source, e.target) for e in links) != Counter((e.target, e.source) for e in links)
    ):
        return None
    awaited, kept = Counter[tuple[object, ...]](), []
    for link in links:
        if awaited[key := _as_seen_from(link, target=False)]:
            awaited[key] -= 1
        else:
            awaited[_as_seen_from(link, target=True)] += 1
            kept.append(link)
    return kept


def merged(links: list[Link], notes: list[str], *, distinct: bool) -> list[Link]:
    """Two-way links, with mirrors counted once unless the file marks them as `distinct` links."""
    kept = without_mirrors(links)
    if kept is None:
        return links
    if 2 * len(kept) == len(links) and not distinct:
        notes.append(
            f"Every link is listed from both ends, so the {len(links):,} rows were read as "
            f"{counted(len(kept), 'link')}; --keep-mirrored keeps both."
        )
        return kept
    if any(link.route for link in links):  # other ways between the same ends are plainly other links
        return links
    why = "each has an id of its own" if distinct else "their values differ"
    notes.append(
        f"Every link is listed from both ends, but {why}, so they were kept as parallel links. If they are the two "
        "directions of one link, delete one of each, or pass --directed."
    )
    return links


def as_arcs(links: list[Link], one_way: Sequence[bool], notes: list[str]) -> list[Link]:
    """Each two-way link gets an opposite arc, unless the file lists that too."""
    unmatched = Counter((link.source, link.target) for link, arc in zip(links, one_way) if not arc)
    taken, added = {link.id for link in links}, []
    for link, arc in zip(links, one_way):
        if not arc and unmatched[link.target, link.source]:
            unmatched[link.target, link.source] -= 1
        elif not arc:
            id = next(free_names(f"{link.id}.", taken, 2))
            taken.add(id)
            added.append(replace(link, id=id, source=link.target, target=link.source, route=link.route[::-1]))
    if added:
        notes.append(
            f"The file mixes one-way and two-way links. Each of the {len(added):,} two-way ones became two arcs, which "
            "leaves every reliability as it is; a design pays for each arc that it uses."
        )
    return links + added
