# SPDX-License-Identifier: GPL-2.0-only
"""Labels, line names and hogs."""

import errno

import pytest

from mcs85 import Hog, Layout


def test_a_layout_comes_back_and_its_hogs_drive(board, ram):
    layout = Layout("a label", 20, {"PA0": "x" * 31, "PA1": "", "PC3": "it's"},
                    {"PA0": Hog("low", "fan"), "PB0": Hog("input")}, revert_outputs=True)
    chip = board.create(None, 8155, layout=layout)
    assert chip.layout() == layout
    assert chip.sense("PA") == 0xFE
    assert ram.layout() == Layout()


def test_a_lines_name_stands_for_its_pin(board, ram, refused):
    chip = board.create(None, 8355, layout=Layout(names={"PB1": "LED", "PA0": "NC", "PA1": "NC"}))
    ram.wire("PA0", chip, "LED")
    with chip.watch("LED") as watch:
        ram.drive("PA0", 0)
        event, = watch.read()
    assert (chip.line("LED"), chip.sense("LED"), event.value("LED")) == (9, 0, 0)
    for find in chip.sense, event.value:
        with refused(errno.ENOTUNIQ, "are named 'NC'"):
            find("NC")
        with refused(errno.ENOENT, "port or line"):
            find("bell")


@pytest.mark.parametrize("layout, number, text", [
    (Layout(label="x" * 32), errno.EINVAL, "the label is longer than 31"),
    (Layout(label="a\0b"), errno.EINVAL, "printable ASCII"),
    (Layout(names={"PA0": "caf\xe9"}), errno.EINVAL, "printable ASCII"),
    (Layout(names={"PA0": "\udc80"}), errno.EINVAL, "printable ASCII"),
    (Layout(num_lines=2**32 + 1), errno.EINVAL, "out of range"),
    (Layout(num_lines=8, names={"PB0": "a"}), errno.EINVAL, "past the last line"),
    (Layout(names={"PA": "a"}), errno.EINVAL, "more than one pin"),
    (Layout(names={"PD0": "a"}), errno.ENOENT, "no pin or port named 'PD0'"),
    (Layout(names={"PC0": "a", "INTR_A": "b"}), errno.EINVAL, "given twice"),
    (Layout(hogs={"PA0": Hog("output")}), errno.EINVAL, "input, low, high"),
])
def test_a_bad_layout_is_refused_with_its_cause(board, refused, layout, number, text):
    before = board.chips()
    with refused(number, text):
        board.create(None, 8155, layout=layout)
    assert board.chips() == before
