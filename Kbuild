# SPDX-License-Identifier: GPL-2.0-only

obj-m := mcs85.o

# Each object uses only those before it, and the circuit's hooks.
mcs85-y := $(addprefix core/,i8155_timer.o i8155.o i8355.o ic.o) \
	   $(addprefix core/circuit/,rules.o property.o clock.o net.o watch.o dialogue.o settle.o \
		plan.o tap.o stimulus.o stop.o span.o pace.o state.o op.o snapshot.o wire.o member.o \
		island.o work.o) \
	   $(addprefix driver/,layout.o wakeup.o sleepers.o teardown.o access.o marks.o guard.o \
		wiring.o names.o irq/budget.o irq/deliver.o irq/view.o irq/chip.o \
		gpio/request.o gpio/pins.o gpio/cpu.o gpio/hog.o gpio/register.o gpio/orphan.o \
		memory.o op.o wire.o net.o watch.o stimulus.o snapshot.o ioctl.o cdev.o \
		consumer.o sysfs.o lifetime.o owner.o \
		bind/shell.o bind/lines.o bind/node.o bind/supply.o bind/old.o bind/bus.o \
		bind/probe.o bind/device.o control.o configfs.o module.o)

ccflags-y := -I$(src)

ifdef MCS85_GCOV
GCOV_PROFILE := y
endif

# Distributions backport APIs, so a kernel's version does not say which it has.
# Ask its headers, and write the answers down for driver/compat.h.
mcs85-probes := CONST_DEVNODE FILELOCK_H GPIO_DEVICE_LABEL GPIO_SET_RESULT HRTIMER_SETUP \
		PROPERTY_READ_BOOL SWNODE_FWNODE_REF W1_PLATFORM_DATA VM_FLAGS_MOD

# The last compile leaves the list of headers that if_changed_dep reads.
quiet_cmd_mcs85_probe = PROBE   $@
      cmd_mcs85_probe = for name in $(mcs85-probes); do \
		if $(CC) $(c_flags) -w -fsyntax-only -DPROBE_$$name $< 2>/dev/null; then \
			echo "$(pound)define MCS85_HAVE_$$name"; \
		fi; \
	done >$@; \
	$(CC) $(c_flags) -fsyntax-only $<

targets += mcs85-features.h
ccflags-y += -I$(obj)

$(obj)/mcs85-features.h: $(src)/driver/compat-probe.c FORCE
	$(call if_changed_dep,mcs85_probe)

$(addprefix $(obj)/,$(filter driver/%,$(mcs85-y))): $(obj)/mcs85-features.h
