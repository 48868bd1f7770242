// SPDX-License-Identifier: GPL-2.0-only
/* Drivers for bind, on two buses, whose probes always defer and say why. It counts the probes. */
#include <linux/mod_devicetable.h>
#include <linux/module.h>
#include <linux/platform_device.h>
#include <linux/spi/spi.h>

static unsigned int probes;
module_param(probes, uint, 0400);

static int count_and_defer(struct device *dev)
{
	probes++;
	return dev_err_probe(dev, -EPROBE_DEFER, "waiting for ever\n");
}

static int probe_platform(struct platform_device *pdev)
{
	return count_and_defer(&pdev->dev);
}

static int probe_spi(struct spi_device *spi)
{
	return count_and_defer(&spi->dev);
}

static const struct of_device_id compatibles[] = { { .compatible = "mcs85,defer" }, { } };
static const struct platform_device_id platform_ids[] = { { .name = "not-the-drivers-name" }, { } };
static const struct spi_device_id spi_ids[] = { { .name = "defer" }, { } };

static struct platform_driver platform_driver = {
	.probe = probe_platform,
	.id_table = platform_ids,
	.driver = { .name = "defer", .of_match_table = compatibles },
};

static struct spi_driver spi_driver = {
	.probe = probe_spi,
	.id_table = spi_ids,
	.driver.name = "defer",
};

static int __init defer_init(void)
{
	int ret = platform_driver_register(&platform_driver);

	if (ret)
		return ret;
	ret = spi_register_driver(&spi_driver);
	if (ret)
		platform_driver_unregister(&platform_driver);
	return ret;
}
module_init(defer_init);

static void __exit defer_exit(void)
{
	spi_unregister_driver(&spi_driver);
	platform_driver_unregister(&platform_driver);
}
module_exit(defer_exit);

MODULE_DESCRIPTION("Drivers that defer, for the mcs85 selftests");
MODULE_LICENSE("GPL");
