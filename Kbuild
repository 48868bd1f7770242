# SPDX-License-Identifier: GPL-2.0-only

obj-m := mcs85.o

mcs85-y := $(addprefix core/,i8155.o i8155_timer.o i8355.o ic.o) \
	   $(addprefix driver/,board.o budget.o cdev.o chip.o clock.o configfs.o \
		consumer.o family.o gpio.o gpio-cpu.o gpio-pins.o ioctl.o irq.o memory.o \
		module.o op.o pins.o sysfs.o timer.o watch.o wire.o)

ccflags-y := -I$(src)

ifdef MCS85_GCOV
GCOV_PROFILE := y
endif
