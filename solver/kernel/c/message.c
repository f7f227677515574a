#include "message.h"

#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_NUMBERS = 1 << 24, MOST_BLOCKS = 4096, REPLY = 0, REFUSAL = 1 };
#define LARGEST 1e12

static double *request, *reply;
static size_t request_size, taken, reply_size, reply_room;
static void *blocks[MOST_BLOCKS];
static int block_count;

static void send(uint32_t kind, const void *body, size_t bytes) {
    uint32_t header[2] = {kind, (uint32_t)bytes};
    bool is_sent = fwrite(header, sizeof header, 1, stdout) == 1;
    is_sent = is_sent && (!bytes || fwrite(body, bytes, 1, stdout) == 1);
    if (!is_sent || fflush(stdout) != 0) exit(0); /* nobody reads */
}

void refuse(const char *reason) {
    send(REFUSAL, reason, strlen(reason));
    exit(2);
}

static double *resized(double *numbers, size_t count) {
    double *moved = realloc(numbers, (count + 1) * sizeof *moved);
    if (!moved) refuse("there is not enough memory");
    return moved;
}

bool read_request(void) {
    uint32_t count = 0;
    if (fread(&count, sizeof count, 1, stdin) != 1) return false;
    if (count > MOST_NUMBERS) refuse("the request is too long");
    request = resized(request, count);
    if (fread(request, sizeof *request, count, stdin) != count) refuse("the request is cut short");
    bool are_finite = true;
    for (size_t i = 0; i < count; i++) are_finite &= fabs(request[i]) <= LARGEST;
    if (!are_finite) refuse("a number is too large, or is not a number");
    request_size = count;
    taken = 0;
    return true;
}

bool request_is_used_up(void) { return taken == request_size; }

const double *take_numbers(int count) {
    if (count < 0 || (size_t)count > request_size - taken) refuse("the request ends too soon");
    taken += (size_t)count;
    return request + taken - count;
}

double take_number(void) { return *take_numbers(1); }

double take_between(double least, double most, const char *what) {
    double value = take_number();
    if (value < least || value > most) {
        char reason[120];
        (void)snprintf(reason, sizeof reason, "%s is out of range", what);
        refuse(reason);
    }
    return value;
}

int take_whole(int least, int most, const char *what) {
    double value = take_between(least, most, what);
    if (value != floor(value)) refuse("a count is not a whole number");
    return (int)value;
}

bool take_flag(void) { return take_whole(0, 1, "a flag") != 0; }

void put_number(double value) {
    if (reply_size == reply_room) {
        reply_room = 2 * reply_room + 256;
        reply = resized(reply, reply_room);
    }
    reply[reply_size++] = value;
}

void send_reply(void) {
    send(REPLY, reply, reply_size * sizeof *reply);
    reply_size = 0;
}

void *allocate(int count, size_t size) {
    if (count < 0 || block_count == MOST_BLOCKS) refuse("the task is too large");
    void *block = calloc(count ? (size_t)count : 1, size);
    if (!block) refuse("there is not enough memory");
    blocks[block_count++] = block;
    return block;
}

int memory_mark(void) { return block_count; }

void release(int mark) {
    while (block_count > mark) free(blocks[--block_count]);
}
