/* The open store's RAM: its statics, thread-locals and heap, and those of its own libraries. */
#ifndef HARNESS_PLUGIN_RAM_H
#define HARNESS_PLUGIN_RAM_H

/* A power cut: puts everything back as the constructors left it. Costs about what the store wrote. */
void ram_reset(void);

/* The RAM at one moment between calls. An image serves only the store that was open at the time. */
struct ram_image;

/* Overwrites `image` and returns it, or makes a new one if it is NULL. */
struct ram_image *ram_save(struct ram_image *image);
void ram_restore(const struct ram_image *image);
void ram_image_free(struct ram_image *image);

#endif
