// SPDX-License-Identifier: MIT OR GPL-2.0
/*
 * A stand-in for the driver of this name in newer Linux releases, which the guest's kernel lacks.
 * It only binds to a CH341A. It has no module alias, so a test has to load it.
 */
#include <linux/module.h>
#include <linux/usb.h>

static const struct usb_device_id ids[] = { { USB_DEVICE(0x1a86, 0x5512) }, {} };

static int probe(struct usb_interface *interface, const struct usb_device_id *id)
{
	return 0;
}

static void disconnect(struct usb_interface *interface)
{
}

static struct usb_driver stand_in = {
	.name = "spi-ch341", .id_table = ids, .probe = probe, .disconnect = disconnect,
};
module_usb_driver(stand_in);
MODULE_DESCRIPTION("Holds a CH341A as Linux's SPI driver does");
MODULE_LICENSE("Dual MIT/GPL");
