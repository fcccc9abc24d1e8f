"""How the work on a file tells of itself."""

from collections.abc import Callable


class Observer:
    """Collects one file's notices, and passes on its progress in frames done and expected."""

    def __init__(self, progress: Callable[[int, int | None], None] | None = None) -> None:
        self.progress = progress or (lambda done, total: None)
        self.notices: list[str] = []

    def notice(self, text: str) -> None:
        if text not in self.notices:
            self.notices.append(text)
