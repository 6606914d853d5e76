// SPDX-License-Identifier: MIT OR GPL-2.0
/*
 * I2C adapters for a test guest, each with one 24Cxx EEPROM at 0x50.
 *
 * Everything above the wire is the real kernel: i2c-dev, quirk checks, SMBus
 * emulation, sysfs and the at24 driver. docs/testing.md lists the debugfs controls.
 */
#include <linux/debugfs.h>
#include <linux/delay.h>
#include <linux/gpio/driver.h>
#include <linux/i2c.h>
#include <linux/ktime.h>
#include <linux/module.h>
#include <linux/platform_device.h>

#define EEPROM_ADDR 0x50
#define SEGMENT_ADDR 0x30
#define MAX_SIZE 8192

enum { WP_OFF, WP_IGNORES_DATA, WP_NACKS_DATA };
/* What a two-byte chip does with half an address. Datasheets leave this open. */
enum { HALF_IGNORED, HALF_SETS_HIGH, HALF_SETS_HIGH_CLEARS_LOW };

#define SMBUS_BYTES (I2C_FUNC_SMBUS_QUICK | I2C_FUNC_SMBUS_BYTE | I2C_FUNC_SMBUS_BYTE_DATA)
#define FULL_I2C (I2C_FUNC_I2C | I2C_FUNC_SMBUS_EMUL)

static const struct i2c_adapter_quirks usb_bridge_limits = {
	.flags = I2C_AQ_NO_ZERO_LEN,
	.max_read_len = 32,
	.max_write_len = 32,
};

static const struct i2c_adapter_quirks single_message = { .max_num_msgs = 1 };

static const struct model {
	const char *name;
	u32 funcs, nack_errno;
	const struct i2c_adapter_quirks *quirks;
} models[] = {
	{ "bcm2835 (i2c@7e804000)", FULL_I2C, EREMOTEIO },
	{ "i915 gmbus panel", FULL_I2C, ENXIO },
	{ "USB I2C bridge", FULL_I2C & ~I2C_FUNC_SMBUS_QUICK, EIO, &usb_bridge_limits },
	{ "block-only bridge", SMBUS_BYTES | I2C_FUNC_SMBUS_I2C_BLOCK, ENXIO },
	{ "byte-only bridge", SMBUS_BYTES, ENXIO },
	{ "fixture slot 1", FULL_I2C, ENXIO },
	{ "fixture slot 2", FULL_I2C, ENXIO },
	{ "fixture slot 3", FULL_I2C, ENXIO },
	{ "fixture slot 4", FULL_I2C, ENXIO },
	{ "fixture slot 5", FULL_I2C, ENXIO },
	{ "fixture slot 6", FULL_I2C, ENXIO },
	{ "fixture slot 7", FULL_I2C, ENXIO },
	{ "fixture slot 8", FULL_I2C, ENXIO },
	{ "single-message bridge", FULL_I2C, ETIMEDOUT, &single_message },
};

static struct bus {
	struct i2c_adapter adapter;
	const struct model *model;
	u8 mem[MAX_SIZE];
	u32 pointer;
	ktime_t busy_until;
	/* Controls. */
	u32 present, size, page, twr_us, khz, wp, nack_errno;
	u32 stuck_addr, stuck_mask, cut_after, flip_at, float_at, fail_at;
	u32 addr_bytes, half_addr, eddc, answers_all, blind, splits, gap_us, sda_low, bytewise;
	/* Counters. */
	u32 cycles, transfers, bytes_read, foreign_writes;
} buses[ARRAY_SIZE(models)];

static void spend_clocks(struct bus *bus, u32 clocks)
{
	u32 us = clocks * 1000 / bus->khz;

	usleep_range(us, us);
}

/* Once contact is lost, the pull-up makes the rest of the message read as 0xff, with no error. */
static void read_bytes(struct bus *bus, u8 *to, u32 len)
{
	bool floating = false;
	u32 i;

	for (i = 0; i < len; i++) {
		to[i] = bus->mem[bus->pointer % bus->size];
		bus->pointer = (bus->pointer + 1) % bus->size;
		if (++bus->bytes_read == bus->flip_at)
			to[i] ^= 0x10;
		floating |= bus->bytes_read == bus->float_at;
		if (floating)
			to[i] = 0xff;
	}
}

static void set_pointer(struct bus *bus, const struct i2c_msg *msg, u32 segment)
{
	u32 first = msg->buf[0];

	if (bus->addr_bytes == 1)
		bus->pointer = (msg->addr - EEPROM_ADDR + segment) * 256 + first;
	else if (msg->len > 1)
		bus->pointer = first * 256 + msg->buf[1];
	else if (bus->half_addr != HALF_IGNORED)
		bus->pointer = first * 256 + (bus->half_addr == HALF_SETS_HIGH ? bus->pointer % 256 : 0);
	bus->pointer %= bus->size;
}

/* The address counter wraps inside the page, as on the real part. */
static void program(struct bus *bus, const u8 *data, u32 len)
{
	u32 base = bus->pointer - bus->pointer % bus->page, i;
	bool power_cut = ++bus->cycles == bus->cut_after;

	for (i = 0; i < len; i++) {
		u32 at = bus->pointer;

		bus->mem[at] = power_cut && i >= len / 2 ? 0xff : data[i];
		if (at == bus->stuck_addr)
			bus->mem[at] |= bus->stuck_mask;
		bus->pointer = base + (at + 1) % bus->page;
	}
	bus->busy_until = ktime_add_us(ktime_get(), bus->twr_us);
	if (power_cut)
		bus->present = 0;
}

static bool acknowledges(struct bus *bus, u16 addr)
{
	u32 blocks = bus->addr_bytes == 1 && !bus->eddc ? DIV_ROUND_UP(bus->size, 256) : 1;
	bool own = addr >= EEPROM_ADDR && addr < EEPROM_ADDR + (bus->answers_all ? 8 : blocks);

	return bus->present && (own || (bus->eddc && addr == SEGMENT_ADDR)) &&
	       ktime_after(ktime_get(), bus->busy_until);
}

static int transfer(struct i2c_adapter *adapter, struct i2c_msg *msgs, int count)
{
	struct bus *bus = i2c_get_adapdata(adapter);
	u32 segment = 0; /* The E-DDC segment pointer lasts until the next STOP. */
	int i;

	if (++bus->transfers == bus->fail_at)
		return -ETIMEDOUT;
	if (bus->gap_us)
		usleep_range(bus->gap_us, bus->gap_us);
	for (i = 0; i < count; i++) {
		struct i2c_msg *msg = &msgs[i];
		bool reading = msg->flags & I2C_M_RD, answered;

		spend_clocks(bus, 10);
		if (!reading && msg->addr != EEPROM_ADDR && (msg->len > 1 || msg->addr == SEGMENT_ADDR))
			bus->foreign_writes++;
		if (bus->sda_low) { /* Every acknowledge and every bit reads as 0. */
			if (reading)
				memset(msg->buf, 0, msg->len);
			continue;
		}
		answered = acknowledges(bus, msg->addr);
		if (!answered && !bus->blind)
			return -bus->nack_errno;
		if (!msg->len)
			continue;
		spend_clocks(bus, 9 * msg->len);
		if (!answered) {
			if (reading)
				memset(msg->buf, 0xff, msg->len);
			continue;
		}
		if (reading) {
			read_bytes(bus, msg->buf, msg->len);
			continue;
		}
		if (msg->addr == SEGMENT_ADDR) {
			segment = bus->splits ? 0 : msg->buf[0];
			continue;
		}
		set_pointer(bus, msg, segment);
		if (msg->len <= bus->addr_bytes)
			continue;
		if (bus->wp == WP_NACKS_DATA && !bus->blind)
			return -bus->nack_errno;
		/* Each data byte is a transaction of its own, so the second meets a busy chip. */
		if (bus->bytewise && bus->wp == WP_OFF && msg->len > bus->addr_bytes + 1) {
			program(bus, msg->buf + bus->addr_bytes, 1);
			return -EIO;
		}
		/* Only a STOP starts the write cycle; a repeated START drops the data. */
		if (bus->wp == WP_OFF && (i == count - 1 || bus->splits))
			program(bus, msg->buf + bus->addr_bytes, msg->len - bus->addr_bytes);
	}
	return count;
}

static int smbus_transfer(struct i2c_adapter *adapter, u16 addr, unsigned short flags,
			  char direction, u8 command, int kind, union i2c_smbus_data *data)
{
	struct bus *bus = i2c_get_adapdata(adapter);
	bool reading = direction == I2C_SMBUS_READ, block = kind == I2C_SMBUS_I2C_BLOCK_DATA;
	u8 out[I2C_SMBUS_BLOCK_MAX + 1] = { command };
	struct i2c_msg msgs[2] = { { addr, 0, 1, out }, { addr, I2C_M_RD } };
	int result, count = 1;

	if (kind == I2C_SMBUS_QUICK) {
		msgs[0] = (struct i2c_msg){ addr, reading ? I2C_M_RD : 0, 0, out };
	} else if (kind == I2C_SMBUS_BYTE) {
		if (reading)
			msgs[0] = (struct i2c_msg){ addr, I2C_M_RD, 1, &data->byte };
	} else if (kind == I2C_SMBUS_BYTE_DATA ||
		   (block && bus->model->funcs & I2C_FUNC_SMBUS_I2C_BLOCK)) {
		msgs[1].len = block ? data->block[0] : 1;
		msgs[1].buf = block ? data->block + 1 : &data->byte;
		if (reading) {
			count = 2;
		} else {
			memcpy(out + 1, msgs[1].buf, msgs[1].len);
			msgs[0].len += msgs[1].len;
		}
	} else {
		return -EOPNOTSUPP;
	}
	result = transfer(adapter, msgs, count);
	return result < 0 ? result : 0;
}

static u32 functionality(struct i2c_adapter *adapter)
{
	return ((struct bus *)i2c_get_adapdata(adapter))->model->funcs;
}

static const struct i2c_algorithm i2c_algorithm = {
	.master_xfer = transfer,
	.functionality = functionality,
};

static const struct i2c_algorithm smbus_algorithm = {
	.smbus_xfer = smbus_transfer,
	.functionality = functionality,
};

static ssize_t mem_read(struct file *file, char __user *to, size_t len, loff_t *at)
{
	struct bus *bus = file->private_data;

	return simple_read_from_buffer(to, len, at, bus->mem, bus->size);
}

static ssize_t mem_write(struct file *file, const char __user *from, size_t len, loff_t *at)
{
	struct bus *bus = file->private_data;

	return simple_write_to_buffer(bus->mem, bus->size, at, from, len) ?: -ENOSPC;
}

static const struct file_operations mem_fops = {
	.open = simple_open, .read = mem_read, .write = mem_write, .llseek = default_llseek,
};

static int reset(void *data, u64 present)
{
	struct bus *bus = data;

	memset(bus->mem, 0xff, MAX_SIZE);
	bus->present = present;
	bus->size = 256;
	bus->addr_bytes = 1;
	bus->half_addr = bus->eddc = bus->answers_all = bus->blind = bus->splits = bus->gap_us = bus->float_at = 0;
	bus->sda_low = bus->bytewise = 0;
	bus->page = 8;
	bus->twr_us = 3500;
	bus->khz = 100;
	bus->nack_errno = bus->model->nack_errno;
	bus->wp = bus->stuck_addr = bus->stuck_mask = bus->cut_after = bus->flip_at = bus->fail_at = 0;
	bus->pointer = bus->cycles = bus->transfers = bus->bytes_read = bus->foreign_writes = 0;
	return 0;
}
DEFINE_DEBUGFS_ATTRIBUTE(reset_fops, NULL, reset, "%llu\n");

/* GPIO line N is the WP pin of bus N, with a pull-up that protects the chip once the line is released. */
static void wp_set(struct gpio_chip *chip, unsigned int line, int level)
{
	if (line)
		buses[line - 1].wp = level ? WP_IGNORES_DATA : WP_OFF;
}

static int wp_drive(struct gpio_chip *chip, unsigned int line, int level)
{
	wp_set(chip, line, level);
	return 0;
}

static void wp_release(struct gpio_chip *chip, unsigned int line)
{
	wp_set(chip, line, 1);
}

static struct gpio_chip wp_pins = {
	.label = "panelsim-wp", .owner = THIS_MODULE, .base = -1, .ngpio = ARRAY_SIZE(models) + 1,
	.set = wp_set, .direction_output = wp_drive, .free = wp_release,
};

static void expose(struct bus *bus, struct dentry *root)
{
	char name[8];
	struct dentry *dir;

	snprintf(name, sizeof(name), "%d", bus->adapter.nr);
	dir = debugfs_create_dir(name, root);
	debugfs_create_file("mem", 0600, dir, bus, &mem_fops);
	debugfs_create_file_unsafe("reset", 0200, dir, bus, &reset_fops);
#define CONTROL(field) debugfs_create_u32(#field, 0600, dir, &bus->field)
	CONTROL(present); CONTROL(size); CONTROL(page); CONTROL(twr_us); CONTROL(khz);
	CONTROL(wp); CONTROL(nack_errno); CONTROL(stuck_addr); CONTROL(stuck_mask);
	CONTROL(cut_after); CONTROL(flip_at); CONTROL(float_at); CONTROL(fail_at);
	CONTROL(addr_bytes); CONTROL(half_addr); CONTROL(eddc); CONTROL(answers_all);
	CONTROL(blind); CONTROL(splits); CONTROL(gap_us); CONTROL(sda_low); CONTROL(bytewise);
	CONTROL(cycles); CONTROL(transfers); CONTROL(bytes_read); CONTROL(foreign_writes);
}

static int __init panelsim_init(void)
{
	struct dentry *root = debugfs_create_dir("panelsim", NULL);
	struct platform_device *parent = platform_device_register_simple("panelsim", -1, NULL, 0);
	int i, error = PTR_ERR_OR_ZERO(parent);

	for (i = 0; i < ARRAY_SIZE(models) && !error; i++) {
		struct bus *bus = &buses[i];

		bus->model = &models[i];
		reset(bus, 1);
		bus->adapter.nr = i + 1;
		bus->adapter.owner = THIS_MODULE;
		bus->adapter.dev.parent = &parent->dev;
		bus->adapter.quirks = bus->model->quirks;
		bus->adapter.algo = bus->model->funcs & I2C_FUNC_I2C ? &i2c_algorithm : &smbus_algorithm;
		strscpy(bus->adapter.name, bus->model->name, sizeof(bus->adapter.name));
		i2c_set_adapdata(&bus->adapter, bus);
		error = i2c_add_numbered_adapter(&bus->adapter);
		expose(bus, root);
	}
	return error ?: gpiochip_add_data(&wp_pins, NULL);
}
module_init(panelsim_init);
MODULE_DESCRIPTION("Simulated panel EEPROMs behind real I2C adapters");
MODULE_LICENSE("Dual MIT/GPL");
