"""The released commits. Add each new release at the end, and never remove one."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Release:
    commit: str
    fillers: tuple[str, ...]
    """The modules in `inside/` whose `fill` functions store this release's sample data, in order."""

    def __str__(self):
        return self.commit[:7]


RELEASES = [
    Release("6e00fc419336d3b538ff27a78d1f474f2da0e328", fillers=("fill_format_1",)),
]
