"""Labels inside boxes, such as bars and cells."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from matplotlib.text import Text

from hillwalk import Array
from hillwalk_pictures._colors import ink_on
from hillwalk_pictures._late_labels import LateLabels
from hillwalk_pictures._text import LINE_HEIGHT, extent, plain

_FONT_SIZES = (8, 7, 6)


class BoxLabels(LateLabels):
    """Writes each label that fits into its box, given as the x and y of two opposite corners."""

    def __init__(
        self, boxes: Array, labels: Sequence[str], fills: Sequence[Any] | Array, *, may_turn: bool
    ) -> None:
        super().__init__()
        self.specimen.set_text("\n".join(labels))
        self._boxes = boxes
        self._labels = labels
        self._fills = fills
        self._turns = (0, 90) if may_turn else (0,)

    def choose(self) -> Iterator[Text]:
        corners = self.in_points(self._boxes.reshape(-1, 2)).clip(0, self.room()).reshape(-1, 2, 2)
        sizes = abs(corners[:, 1] - corners[:, 0])
        fonts = self.specimen.get_fontfamily()
        # Boxes narrower than a line is high stay empty, or only labels such as "1" would show.
        for box in np.flatnonzero(sizes.min(axis=1) >= LINE_HEIGHT * _FONT_SIZES[-1]).tolist():
            label = "\n".join(map(plain, self._labels[box].splitlines()))
            if style := self._style(extent(label, fonts), sizes[box]):
                ink = ink_on(self._fills[box])
                yield self.text_at(corners[box].mean(axis=0), label, color=ink, **style)

    def _style(self, needed: tuple[float, float], box: Array) -> dict[str, int] | None:
        for turn in self._turns:
            along, across = box[::-1] if turn else box
            for size in _FONT_SIZES:
                if size * needed[0] + 1 <= along and size * needed[1] <= across:
                    return {"size": size, "rotation": turn}
        return None
