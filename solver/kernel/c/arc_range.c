#include "arc_range.h"

#define FLATTEST 0.01f /* bulge. In clean sand this is within 0.1% of the plane's factor */
#define AT_END 0.999f  /* of half the chord: a line may meet the arc's very end */
#define NEVER 1e6f     /* the tangent of the angle at which a line is never reached */

/* A vertex of a line: along the chord from its middle, and below it, in half-lengths. */
typedef struct {
    Lanes along, below;
    Mask counts;
} Vertex;

/* A line that arcs may reach, and the least tangent of an arc's half-angle that does. */
typedef struct {
    int line;
    float lift;
    bool is_depth; /* it counts only where the floor is not above it */
    Vertex before;
    Lanes least;
} Reached;

/* The tangent of the half-angle of the arc through a point. */
static inline Lanes through(Vertex point) {
    Lanes power = 1 - point.along * point.along - point.below * point.below;
    return 2 * point.below / maximum(power, all(1e-9f));
}

static inline Lanes as_bulge(Lanes tangent) {
    tangent = clip(tangent, all(-NEVER), all(NEVER));
    return tangent / (1 + square_root(1 + tangent * tangent));
}

/* A segment with unit direction (a, b), whose line passes `gap` below the chord's middle, is
 * tangent to the circle whose centre is `out` above it. */
static inline Lanes touching_segment(Vertex start, Vertex end) {
    Lanes a = end.along - start.along, b = end.below - start.below;
    Lanes length = square_root(a * a + b * b), inverse = 1 / length;
    a *= inverse;
    b *= inverse;
    Lanes gap = start.below * a - start.along * b;
    Lanes tangent = (gap * a + square_root(gap * gap - b * b)) / (1 - gap * gap);
    /* The foot of the tangent, times `tangent`, so that no second division is needed. */
    Lanes foot = -(start.along * a + start.below * b) * tangent - b;
    Mask meets = (tangent > 0) & (gap > 0) & (foot >= 0) & (foot <= length * tangent);
    meets &= start.below * tangent + foot * b > 0;
    /* A segment that crosses the chord is reached by every arc. */
    Mask crosses = (start.below * end.below <= 0) & (absolute(gap) < absolute(b) * AT_END);
    return only(~crosses, where(meets, tangent, all(NEVER)));
}

static int lines_to_reach(const Space *space, Reached *lines) {
    const Model *model = space->model;
    double deepest = space->task->limits.depth.high;
    int count = 0;
    for (int i = 1; i < model->stratum_count; i++)
        lines[count++] = (Reached){.line = model->strata[i].top, .lift = 3 * space->hair};
    if (space->has_floor) lines[count++] = (Reached){.line = FLOOR, .lift = space->hair};
    if (space->least_depth > 0)
        lines[count++] =
            (Reached){.lift = -(float)space->least_depth - space->hair, .is_depth = true};
    if (deepest < space->length)
        lines[count++] = (Reached){.lift = -(float)deepest + space->hair, .is_depth = true};
    for (int i = 0; i < count; i++) lines[i].least = all(NEVER);
    return count;
}

/* Goes along the rows under the chords. Returns the least tangent that passes under the ground. */
static Lanes scan(const Space *space, const Chords *chords, int most_vertices, Reached *lines,
                  int count) {
    Lanes middle_x = (chords->entry_x + chords->exit_x) / 2, cosine = chords->cosine / chords->half;
    Lanes middle_z = (chords->entry_z + chords->exit_z) / 2, sine = chords->sine / chords->half;
    Lanes segments = __builtin_convertvector(chords->exit_row + 1 - chords->entry_row, Lanes);
    Lanes stride = maximum(segments / (float)(most_vertices - 1), all(1)), under = {0};
    Mask is_left = ~(Mask){0};
    for (int i = 0; any(is_left); i++) {
        Lanes offset = minimum(stride * (float)i + 0.5f, segments);
        Rows rows = {.together = chords->entry_row + __builtin_convertvector(offset, Mask)};
        Lanes x = {0}, level[MOST_LINES];
        for (int lane = 0; lane < LANES; lane++) x[lane] = space->row_x[rows.each[lane]];
        look_up(space, x, rows, level);
        is_left = offset < segments;
        Mask is_between = (x >= chords->entry_x) & (x <= chords->exit_x);
        Lanes along = (x - middle_x) * cosine, below = (x - middle_x) * sine;

        Lanes rise = level[GROUND] - middle_z;
        Vertex ground = {along + rise * sine, below - rise * cosine, is_left};
        if (i > 0) under = maximum(only(is_left & (ground.below > 1e-4f), through(ground)), under);
        for (Reached *line = lines; line < lines + count; line++) {
            Lanes z = level[line->line] + line->lift;
            Vertex vertex = {along + (z - middle_z) * sine, below - (z - middle_z) * cosine,
                             ~(Mask){0}};
            if (line->is_depth) vertex.counts = level[FLOOR] <= z + 3 * space->hair;
            Mask at_end = (absolute(vertex.along) > AT_END) & (absolute(vertex.below) < 1 - AT_END);
            Lanes found = where(is_between & vertex.counts & ~at_end, through(vertex), all(NEVER));
            Mask has_segment = vertex.counts & line->before.counts;
            if (any(has_segment))
                found = where(has_segment, minimum(touching_segment(line->before, vertex), found),
                              found);
            line->least = minimum(found, line->least);
            line->before = vertex;
        }
    }
    return under;
}

void find_arc_range(const Space *space, Chords chords, int most_vertices, ArcRange *range) {
    Reached lines[MOST_LINES + 2];
    int count = lines_to_reach(space, lines);
    Lanes under = as_bulge(scan(space, &chords, most_vertices, lines, count));
    Lanes low = maximum(under + FLATTEST / 4, all(FLATTEST));
    Lanes high =
        chords.cosine / (1 + absolute(chords.sine)) - 1e-3f; /* the upper end is vertical */
    if (space->task->limits.depth.high < space->length)
        high = minimum(as_bulge(lines[--count].least), high);
    if (space->least_depth > 0) low = maximum(as_bulge(lines[--count].least), low);
    if (space->has_floor && space->task->whole_circles)
        high = minimum(as_bulge(lines[count - 1].least), high);
    range->chords = chords;
    range->low = low;
    range->high = high;
    range->is_open = low <= high;
    range->tangent_count = count;
    for (int i = 0; i < count; i++)
        range->tangents[i] = (as_bulge(lines[i].least) - low) / (high - low);
}
