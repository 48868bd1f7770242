# SPDX-License-Identifier: GPL-2.0-only
"""Headers, and kernel drivers on them."""

import errno
import os

import pytest

import mcs85


@pytest.fixture
def header(board):
    return board.create(None, mcs85.HEADER, layout=mcs85.Layout(num_lines=8, names={"P7": "LAMP"}))


def test_a_header_has_pins_and_a_snapshot_and_nothing_else(board, header, refused):
    assert (header.type, header.num_pins, header.memory_size) == (mcs85.HEADER, 8, 0)
    header.drive("LAMP", 1)
    [saved] = board.save(header)
    header.drive("P7", "z")
    board.restore({header: saved})
    assert header.sense("P7") == 1
    with refused(errno.EOPNOTSUPP, "is a header, which has no registers"):
        header.read(0)
    with refused(errno.ENOENT, "its pins are P0 to P7"):
        header.sense("P8")


def test_a_device_goes_with_its_board_unless_it_is_kept(board, header, refused):
    lamp = {"py-lamp": {"gpios": [f"{header.name}.LAMP"], "default-state": "on",
                        "panic-indicator": False}}
    if board.local:
        with refused(errno.EOPNOTSUPP, "a local board has no kernel drivers"):
            board.bind("lamps", "gpio-leds", lamp)
        assert board.devices() == []
        return

    for kept in False, True:
        with mcs85.Board() as other:
            with pytest.warns(UserWarning, match="has not read the property spare"):
                device = other.bind("lamps", "gpio-leds", lamp, "spare=1", shared=True)
            assert device.properties == (f"py-lamp/gpios={header.name}.P7",
                                         "py-lamp/default-state=on", "spare=1")
            assert device.shared and os.listdir(device.path / "leds") == ["py-lamp"]
            assert header.sense("LAMP") == 1
            if kept:
                other.keep(device)
        assert board.devices() == [device] * kept
    board.unbind(device)
    with refused(errno.ENOENT, "no device named 'lamps'"):
        board.unbind("lamps")


def test_a_wrong_property_is_refused_on_either_board(board, header, refused):
    line = f"a/gpios={header.name}.P0"
    with refused(errno.EINVAL, "'a/linux,code' must be"):
        board.bind("keys", "gpio-keys", line, {"a": {"linux,code": 768}})
    with refused(errno.EINVAL, "printable ASCII"):
        board.bind("keys", "gpio-keys", line, {"label": "two\nrows"})
    with pytest.raises(TypeError, match="a/linux,code cannot be 1.5"):
        board.bind("keys", "gpio-keys", line, {"a": {"linux,code": 1.5}})
