"""Projects of format 3 open whole, and give what they gave when they were written. See fixtures/README.md."""

from __future__ import annotations

from command_line import CommandLineCase


class Format3(CommandLineCase):
    def setUp(self) -> None:
        super().setUp()
        self.folder /= "format3"

    def test_contents(self) -> None:
        self.check_holds(self.exported("mixed.blockfit"), self.recorded("mixed")["export"], "mixed", 1e-6)

    def test_a_fitted_group_and_a_new_one(self) -> None:
        rows = self.predicted("mixed.blockfit new_limits.csv --interval 0.9")
        self.check_holds([list(map(float, row[-3:])) for row in rows], self.recorded("mixed")["bounds"], "mixed", 1e-6)
