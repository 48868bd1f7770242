// SPDX-License-Identifier: GPL-2.0-only
/* A driver of the user's own, for bind. It shows the narrow numbers that it has read. */
#include <linux/mod_devicetable.h>
#include <linux/module.h>
#include <linux/platform_device.h>
#include <linux/property.h>

static u8 narrow;
module_param(narrow, byte, 0400);
static u16 wide;
module_param(wide, ushort, 0400);

static int reader_probe(struct platform_device *pdev)
{
	device_property_read_u8(&pdev->dev, "narrow", &narrow);
	device_property_read_u16(&pdev->dev, "wide", &wide);
	return 0;
}

static const struct of_device_id reader_ids[] = { { .compatible = "mcs85,reader" }, { } };

static struct platform_driver reader_driver = {
	.probe = reader_probe,
	.driver = { .name = "reader", .of_match_table = reader_ids },
};
module_platform_driver(reader_driver);

MODULE_DESCRIPTION("A reader of properties, for the mcs85 selftests");
MODULE_LICENSE("GPL");
