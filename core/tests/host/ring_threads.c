/* A producer thread puts numbered frames while the main one serves a link that comes and goes. Every
 * frame must arrive whole and in order, or be counted as dropped. The threads share only the ring and
 * a flag that orders nothing, so no other synchronisation can hide a race. See ring_threads.sh.
 */
#include "frames.h"

#include <brownout/simflash.h>
#include <brownout/spill.h>
#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>

enum { FRAMES = 6000, OUTAGE = 200 };

static struct bo_spill spill;
static atomic_bool finished;
static uint32_t refusals; /* the producer's */
static uint32_t received;
static uint32_t last_received;

static void require(bool holds, const char *what)
{
    if (!holds) {
        fprintf(stderr, "not true after frame %u: %s\n", last_received, what);
        exit(1);
    }
}

static void *produce(void *unused)
{
    for (uint32_t number = 1; number <= FRAMES; number++) {
        uint8_t frame[MAX_FRAME];
        const uint32_t len = make_frame(number, frame);
        while (bo_spill_put(&spill, frame, len) != BO_OK) {
            refusals++;
            sched_yield();
        }
    }
    atomic_store_explicit(&finished, true, memory_order_relaxed);
    return unused;
}

static bool receive(void *context, const void *frame, uint32_t len)
{
    const uint32_t number = frame_number(frame, len);
    require(number > last_received, "frames arrive whole and in order");
    last_received = number;
    received++;
    return true;
}

static struct bo_spill_stats serve(uint32_t most)
{
    struct bo_spill_stats stats;
    const int status = bo_spill_service(&spill, most);
    require(status == BO_OK || status == BO_FULL, "the service call succeeds");
    require(bo_spill_stats(&spill, &stats) == BO_OK, "the statistics can be read");
    return stats;
}

int main(void)
{
    static uint8_t ring[4096];
    static uint8_t buffer[BO_SPILL_BUFFER_SIZE(MAX_FRAME)];
    struct bo_sim *sim = bo_sim_create_chip("nrf52840", 4);
    const struct bo_spill_config options = {.ring = ring,
                                            .ring_size = sizeof ring,
                                            .buffer = buffer,
                                            .max_frame = MAX_FRAME,
                                            .send = receive};
    require(bo_spill_mount(&spill, &(struct bo_config){.flash = bo_sim_flash(sim)}, &options) == BO_OK,
            "the spill mounts");

    pthread_t producer;
    require(pthread_create(&producer, NULL, produce, NULL) == 0, "the producer starts");
    for (uint32_t seen = 0; !atomic_load_explicit(&finished, memory_order_relaxed); sched_yield()) {
        const struct bo_spill_stats stats = serve(seen / OUTAGE % 2 == 0 ? UINT32_MAX : 0);
        seen = received + stats.frames + stats.dropped_at_cap;
    }
    pthread_join(producer, NULL);

    const struct bo_spill_stats stats = serve(UINT32_MAX);
    printf("%u frames sent, %u dropped at the cap, %u puts refused\n", received, stats.dropped_at_cap,
           refusals);
    require(received + stats.dropped_at_cap == FRAMES, "every frame is sent or counted");
    require(stats.dropped_at_put == refusals, "every refused put is counted");
    require(stats.frames == 0 && stats.dropped_by_flash == 0, "the flash gives all of its frames back");
    require(bo_sim_counters(sim)->erases > 4, "frames go through the flash");
    bo_sim_destroy(sim);
    return 0;
}
