# SPDX-License-Identifier: MIT
"""The structures and constants of <mcs85.h> and <libmcs85.h>, under their C names."""

from ctypes import Structure, c_char, c_int32, c_uint, c_uint8, c_uint16, c_uint32, c_uint64
from ctypes import CFUNCTYPE, POINTER, c_bool, c_char_p, c_double, c_void_p

MCS85_TYPE_HEADER = 1
MCS85_BIND_SHARED = 1
MCS85_GPIO_PINS = 1
MCS85_GPIO_CPU = 2
MCS85_OPEN_READ_ONLY = 1
MCS85_STATE_IN_RESET = 1
MCS85_WIRE_INVERT = 1
MCS85_DRIVE_OPEN = 1 << 31
MCS85_NAME_SIZE = 32
MCS85_LINES_MAX = 32
MCS85_LINE_UNNAMED = 1
MCS85_LAYOUT_REVERT_OUTPUTS = 1
MCS85_HOG_INPUT = 1
MCS85_HOG_LOW = 2
MCS85_HOG_HIGH = 3
MCS85_NET_PULL_DOWN = 1
MCS85_NET_PINS_MAX = 64
MCS85_AXIS_TIME = 0
MCS85_AXIS_CLOCKS = 1
MCS85_STIMULUS_QUEUE_MAX = 65536
MCS85_MEMORY_MAX = 2048
MCS85_IMAGE_RAW = 1
MCS85_IMAGE_HEX = 2
MCS85_IMAGE_DECIMAL = 4
MCS85_IMAGE_BASE = 8
MCS85_IMAGE_OFFSET = 16
MCS85_PLAY_TIME = 1
MCS85_PLAY_CLOCKS = 2
MCS85_PLAY_TICK = 4
MCS85_REPEAT_FOREVER = 2**64 - 1

Name = c_char * MCS85_NAME_SIZE
Warn = CFUNCTYPE(None, c_void_p, c_char_p)
GoOn = CFUNCTYPE(c_bool, c_void_p, c_uint64, c_uint64)


class mcs85_entry(Structure):
    _fields_ = [
        ("size", c_uint32), ("type", c_uint32), ("clock_hz", c_uint32), ("gpio", c_uint32),
        ("name", Name), ("pins_gpiochip", Name), ("cpu_gpiochip", Name),
    ]


class mcs85_device(Structure):
    _fields_ = [
        ("name", Name), ("driver", c_char * 64), ("path", c_char * 96), ("flags", c_uint32),
        ("properties", c_char * 4000),
    ]


class mcs85_line(Structure):
    _fields_ = [("name", Name), ("consumer", Name), ("hog", c_uint32), ("flags", c_uint32)]


class mcs85_layout(Structure):
    _fields_ = [
        ("label", Name), ("num_lines", c_uint32), ("flags", c_uint32),
        ("lines", mcs85_line * MCS85_LINES_MAX),
    ]


class mcs85_info(Structure):
    _fields_ = [
        ("size", c_uint32), ("abi_version", c_uint32), ("features", c_uint64),
        ("type", c_uint32), ("mem_size", c_uint32), ("num_pins", c_uint32),
        ("reserved", c_uint32), ("name", Name),
    ]


class mcs85_op(Structure):
    _fields_ = [
        ("code", c_uint8), ("flags", c_uint8), ("addr", c_uint16), ("data", c_uint8),
        ("status", c_uint8), ("reserved", c_uint16), ("mask", c_uint32), ("levels", c_uint32),
        ("clocks", c_uint64),
    ]


class mcs85_port_state(Structure):
    _fields_ = [("outputs", c_uint8), ("latch", c_uint8), ("input", c_uint8), ("flags", c_uint8)]


class mcs85_timer_state(Structure):
    _fields_ = [
        ("written", c_uint16), ("counter", c_uint16), ("active", c_uint16),
        ("pending", c_uint16), ("phase", c_uint16), ("flags", c_uint16),
        ("next_change", c_uint32),
    ]


class mcs85_state(Structure):
    _fields_ = [
        ("size", c_uint32), ("flags", c_uint32), ("time_ns", c_uint64), ("clocks", c_uint64),
        ("irq_lost", c_uint64), ("wire_lost", c_uint64), ("unsettled", c_uint64),
        ("clock_hz", c_uint32), ("levels", c_uint32), ("chip_driven", c_uint32),
        ("line_driven", c_uint32), ("wired", c_uint32), ("rest", c_uint32),
        ("contention", c_uint32), ("command", c_uint8), ("status", c_uint8),
        ("reserved", c_uint16), ("port", mcs85_port_state * 3), ("reserved2", c_uint32),
        ("timer", mcs85_timer_state), ("wire_missed", c_uint64), ("irq_unordered", c_uint64),
        ("netted", c_uint32), ("shorted", c_uint32), ("slipped_ns", c_uint64),
        ("closed", c_uint32), ("pulls", c_uint32),
    ]


class mcs85_event(Structure):
    _fields_ = [
        ("time_ns", c_uint64), ("clock", c_uint64), ("levels", c_uint32), ("changed", c_uint32),
        ("lost", c_uint64),
    ]


class mcs85_wire(Structure):
    _fields_ = [
        ("action", c_uint32), ("flags", c_uint32), ("dst_pin", c_uint32), ("width", c_uint32),
        ("src_pin", c_uint32), ("src_fd", c_int32), ("reserved", c_uint64), ("src_name", Name),
    ]


class mcs85_pin(Structure):
    _fields_ = [("chip", c_void_p), ("pin", c_uint)]


class mcs85_net_pin(Structure):
    _fields_ = [("fd", c_int32), ("pin", c_uint32), ("name", Name)]


class mcs85_record(Structure):
    _fields_ = [("when", c_uint64), ("mask", c_uint32), ("levels", c_uint32)]


class mcs85_progress(Structure):
    _fields_ = [
        ("played", c_uint64), ("late", c_uint64), ("waiting", c_uint32), ("room", c_uint32),
        ("levels", c_uint32), ("status", c_uint16), ("reserved", c_uint16),
    ]


class mcs85_saved_timer(Structure):
    _fields_ = [
        ("written", c_uint16), ("active", c_uint16), ("next", c_uint16), ("phase", c_uint16),
        ("state", c_uint8), ("pending", c_uint8), ("flag", c_uint8), ("reserved", c_uint8),
    ]


class mcs85_registers(Structure):
    _fields_ = [
        ("command", c_uint8), ("reserved", c_uint8 * 3), ("port", mcs85_port_state * 3),
        ("timer", mcs85_saved_timer),
    ]


class mcs85_snapshot(Structure):
    _fields_ = [
        ("fd", c_int32), ("type", c_uint32), ("clocks", c_uint64), ("clock_hz", c_uint32),
        ("clock_ns", c_uint32), ("rest", c_uint32), ("registers", mcs85_registers),
        ("closed", c_uint32), ("opposed", c_uint32), ("memory", c_uint8 * MCS85_MEMORY_MAX),
    ]


class mcs85_hooks(Structure):
    _fields_ = [("warn", Warn), ("go_on", GoOn), ("data", c_void_p)]


class mcs85_play(Structure):
    _fields_ = [
        ("maps", POINTER(c_char_p)), ("timescale", c_char_p), ("speed", c_double),
        ("repeat", c_uint32), ("flags", c_uint32),
    ]


class mcs85_sensed(Structure):
    _fields_ = [
        ("when", c_uint64), ("line", c_uint32), ("pins", c_uint32), ("value", c_uint32),
        ("checked", c_uint32),
    ]


class mcs85_answer(Structure):
    _fields_ = [
        ("text", c_char_p), ("name", c_char_p), ("repeat", c_uint64), ("timeout_ns", c_uint64),
        ("sensed", c_void_p), ("data", c_void_p),
    ]
