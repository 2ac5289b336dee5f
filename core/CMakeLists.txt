# The stores: freestanding C11 that ships in firmware.
