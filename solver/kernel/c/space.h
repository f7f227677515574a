/* The search space of the slips that slide one way, over one floor.
 *
 * It is the section turned so that they slide towards +x, with its origin at the middle. Nothing
 * else in the kernel needs a direction, and a mirrored section gives the very same numbers.
 * An end of a slip is a distance along the ground, which can also address a vertical face.
 */
#ifndef SPACE_H
#define SPACE_H

#include "lanes.h"
#include "task.h"

/* A call would pass the rows through memory, which stalls the processor. */
#define ALWAYS_INLINE static inline __attribute__((always_inline))

enum { MOST_ROWS = 12000, QUADS = MOST_LINES / 4 };

typedef enum {
    EVEN,
    AT_CORNERS,  /* also at steps and at the sharpest bends of the ground */
    AT_VERTICES, /* at every vertex of every line, as for a reported number */
    KINDS_OF_BREAKS
} Breaks;

/* A row for each lane. */
typedef union {
    Mask together;
    int32_t each[LANES];
} Rows;

typedef union {
    Lanes together;
    float each[LANES];
} Floats;

/* At the start of a row. */
typedef struct {
    Quad level, slope;
} FourLines;

/* An even interval of x, by which a row is found without a search. */
typedef struct {
    int32_t row;  /* that starts before it */
    float next_x; /* of the next row */
} Bucket;

/* A vertex of every line. Where any line steps, two rows have the same x. */
typedef struct {
    double x, ground, floor;
    double along;
    double x_rate, z_rate; /* for each unit of distance along the ground, up to the next row */
} Row;

typedef struct {
    double along, sharpness;
} Corner;

/* A point of the ground. */
typedef struct {
    double x, z;
    int row;
} Place;

typedef struct {
    Task *task;
    const Model *model;
    double direction, origin_x, origin_z; /* the section's x is origin_x + direction * x */
    bool has_floor, has_steps;
    int row_count, quads;
    Row *rows;
    float *row_x;
    FourLines *tables[QUADS]; /* each has one entry a row */
    int buckets;
    Bucket *by_x;
    bool is_crowded; /* some bucket holds the start of two rows */
    int *row_of_along;
    float buckets_per_x;
    double buckets_per_along;
    double length;                  /* of the ground */
    float hair;                     /* a length that single precision can just resolve here */
    double least_depth;             /* by the limits and the crack */
    Span entry, exit;               /* along the ground */
    float *breaks[KINDS_OF_BREAKS]; /* the x at which each slicing breaks, and then infinity */
    int *first_corner;              /* for each bucket: the first corner that is not before it */
    int barred_count, corner_count;
    Span *barred;    /* the x ranges that no slip passes under */
    Corner *corners; /* in order: where a minimum tends to end */
} Space;

/* Of the strips from `first` up to `last`. A `floor` of NULL is the model's own. */
Space *make_space(Task *task, double direction, const Profile *floor, int first, int last);

Place place_at(const Space *space, double along);
double along_at(const Space *space, double x);
/* The distance along the ground to its nearest point. */
double place_of(const Space *space, double x, double z);
/* Whether the limits allow a slip between these ends. */
bool allowed(const Space *space, Place entry, Place exit);

static inline double own_x(const Space *space, double section_x) {
    return space->direction * (section_x - space->origin_x);
}

static inline double section_x(const Space *space, double x) {
    return space->origin_x + space->direction * x;
}

static inline Span own_span(const Space *space, Span span) {
    double first = own_x(space, span.low), second = own_x(space, span.high);
    return (Span){lesser(first, second), greater(first, second)};
}

static inline bool is_admitted(const Space *space, const Target *target, Place entry, Place exit) {
    return admits(target, section_x(space, entry.x), entry.z + space->origin_z,
                  section_x(space, exit.x));
}

/* The level of one line at x, from its row. */
static inline float level_in_row(const Space *space, int line, int row, float x) {
    const FourLines *lines = &space->tables[line / 4][row];
    return lines->level[line % 4] + lines->slope[line % 4] * (x - space->row_x[row]);
}

/* The last row that is not past x. It goes lane by lane, since a gather would be slower. */
ALWAYS_INLINE Rows rows_at(const Space *space, Lanes x) {
    const float *row_x = space->row_x;
    Floats within = {.together = clip(x, all(row_x[0]), all(row_x[space->row_count - 1]))};
    Lanes place = (within.together - row_x[0]) * space->buckets_per_x;
    Rows found = {.together = __builtin_convertvector(place, Mask)};
#pragma GCC unroll 8
    for (int lane = 0; lane < LANES; lane++) {
        const Bucket *bucket = &space->by_x[found.each[lane]];
        found.each[lane] = bucket->row + (within.each[lane] >= bucket->next_x);
    }
    for (int lane = 0; space->is_crowded && lane < LANES; lane++)
        while (row_x[found.each[lane] + 1] <= within.each[lane]) found.each[lane]++;
    return found;
}

/* The level of every line at x, where each lane has its own row. */
ALWAYS_INLINE void look_up(const Space *space, Lanes x, Rows rows, Lanes *level) {
    Lanes start = {0};
#pragma GCC unroll 8
    for (int lane = 0; lane < LANES; lane++) start[lane] = space->row_x[rows.each[lane]];
    for (int quad = 0; quad < space->quads; quad++) {
        const FourLines *table = space->tables[quad];
        Quad levels[LANES], slopes[LANES];
        Lanes at_start[4], slope[4];
#pragma GCC unroll 8
        for (int lane = 0; lane < LANES; lane++) {
            levels[lane] = table[rows.each[lane]].level;
            slopes[lane] = table[rows.each[lane]].slope;
        }
        transpose(levels, at_start);
        transpose(slopes, slope);
        for (int i = 0; i < 4; i++) level[4 * quad + i] = at_start[i] + slope[i] * (x - start);
    }
}

#endif
