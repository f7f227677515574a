/* Each round polls eight chords at three depths, and at the nearest tangent to a stratum.
 *
 * Five chords move one end or neither. The rest move both, in directions that change every round,
 * so that the search can go along a limit that is oblique to the two ends.
 */
#include "pattern_search.h"

#include "arc_range.h"
#include "corners.h"
#include "message.h"

/* All of these are empirical. */
#define FIRST_STEPS_A_LENGTH 7.0
#define FIRST_DEPTH_STEP 0.15f
#define SHRINK_IF_MOVED 0.95
#define SHRINK_IF_STILL 0.55
#define GROW_IF_REFUSED 2.5
#define SNAP_REACH 0.5     /* of a step: an end this near a corner is put on the corner */
#define TANGENT_REACH 0.3f /* in depth: an arc this near that touches a stratum is polled too */
#define SAME_DEPTH 0.1f
#define ROUNDS_OF_CREDIT 2.0f /* pruning expects a search's last gain to recur */
#define MOST_CREDIT 0.1f
#define TOWARDS_BOUND 0.9f /* of the way to the bound on the centre of mass */
enum { DEPTHS = 4, TURNS = 6 };
static const double OBLIQUE[TURNS][2] = {{1, 1}, {1, -1}, {1, 0.4}, {0.4, -1}, {0.4, 1}, {1, -0.4}};

/* The circles of one round. Row 0 has the present depth, and lane 0 the present ends. */
typedef struct {
    double entries[LANES], exits[LANES];
    Lanes depth[DEPTHS], bulge[DEPTHS];
    Lanes fos[DEPTHS];    /* whatever the centre of mass */
    Lanes beyond[DEPTHS]; /* how far that lies outside the target's range */
} Polled;

PatternSearch starting_at(Circle circle, double scale) {
    double along = scale * (circle.exit - circle.entry) / FIRST_STEPS_A_LENGTH;
    return (PatternSearch){.best = circle,
                           .entry_step = along,
                           .exit_step = along,
                           .depth_step = (float)scale * FIRST_DEPTH_STEP};
}

static double moved(const Space *space, double along, double move, Span range) {
    if (move == 0) return along;
    return clipped(snap(space, along + move, SNAP_REACH * fabs(move)), range.low, range.high);
}

/* Where a move makes a chord too long, the other end follows, so that a poll can go along the
 * limit on length. */
static void keep_to_length(const Circle *now, double *entry, double *exit) {
    const Space *space = now->space;
    double longest = space->task->limits.length.high;
    for (int attempt = 0; attempt < 3 && *exit - *entry > longest; attempt++) {
        Place head = place_at(space, *entry), toe = place_at(space, *exit);
        double run = toe.x - head.x, rise = toe.z - head.z, chord = sqrt(run * run + rise * rise);
        if (chord <= longest) return;
        double excess = (*exit - *entry) * (1 - 0.9995 * longest / chord);
        if (*exit > now->exit)
            *entry = lesser(*entry + excess, space->entry.high);
        else
            *exit = greater(*exit - excess, space->exit.low);
    }
}

static void choose_ends(const PatternSearch *search, Polled *polled) {
    const double *turn = OBLIQUE[search->round % TURNS], *last = search->last_move;
    double moves[LANES][2] = {{0, 0},
                              {-1, 0},
                              {1, 0},
                              {0, -1},
                              {0, 1},
                              {turn[0], turn[1]},
                              {-turn[0], -turn[1]},
                              {2 * last[0], 2 * last[1]}};
    if (last[0] == 0 && last[1] == 0) {
        moves[LANES - 1][0] = -turn[1];
        moves[LANES - 1][1] = turn[0];
    }
    const Circle *now = &search->best;
    const Space *space = now->space;
    for (int lane = 0; lane < LANES; lane++) {
        polled->entries[lane] =
            moved(space, now->entry, moves[lane][0] * search->entry_step, space->entry);
        polled->exits[lane] =
            moved(space, now->exit, moves[lane][1] * search->exit_step, space->exit);
        keep_to_length(now, &polled->entries[lane], &polled->exits[lane]);
    }
}

/* NaN where there is none within reach. */
static Lanes nearest_tangent(const ArcRange *range, float depth) {
    Lanes nearest = all(NAN), least = all(TANGENT_REACH);
    for (int i = 0; i < range->tangent_count; i++) {
        Lanes apart = absolute(range->tangents[i] - depth);
        nearest = where(apart < least, range->tangents[i], nearest);
        least = minimum(apart, least);
    }
    return nearest;
}

/* `depths` is how many rows to solve. */
static void solve_polled(const PatternSearch *search, Target *target, Poll poll, int depths,
                         Polled *polled) {
    const Space *space = search->best.space;
    Place entries[LANES], exits[LANES];
    Mask wanted = {0};
    for (int lane = 0; lane < LANES; lane++) {
        entries[lane] = place_at(space, polled->entries[lane]);
        exits[lane] = place_at(space, polled->exits[lane]);
        wanted[lane] = -(allowed(space, entries[lane], exits[lane]) &&
                         is_admitted(space, target, entries[lane], exits[lane]));
    }
    ArcRange range;
    find_arc_range(space, chords_between(entries, exits), poll.vertices, &range);
    float now = search->best.depth;
    polled->depth[1] = all(now > 0 ? (float)greater(now - search->depth_step, 0) : NAN);
    polled->depth[2] = all(now < 1 ? (float)lesser(now + search->depth_step, 1) : NAN);
    polled->depth[3] = nearest_tangent(&range, now);
    for (int row = 0; row < DEPTHS; row++) {
        Lanes depth = polled->depth[row];
        Mask chosen = wanted & range.is_open & (depth >= 0) & (depth <= 1);
        polled->bulge[row] = bulge_at(&range, depth);
        polled->fos[row] = all(INFINITY);
        polled->beyond[row] = all(0);
        if (row >= depths || !any(chosen)) continue;
        cut_arcs(space, &range.chords, polled->bulge[row], poll.slicing, &batch);
        Evaluation solved = evaluate(space, poll.method, chosen, care_of(poll.slicing));
        polled->fos[row] = solved.fos;
        polled->beyond[row] = beyond_target(space, target, &solved);
        note_unsolved(target, &solved, polled->beyond[row] <= 0);
    }
}

static Circle circle_of(const Polled *polled, const Space *space, int index) {
    int row = index / LANES, lane = index % LANES;
    return (Circle){space,
                    polled->entries[lane],
                    polled->exits[lane],
                    polled->depth[row][lane],
                    polled->bulge[row][lane],
                    polled->fos[row][lane]};
}

static inline float beyond_of(const Polled *polled, int index) {
    return polled->beyond[index / LANES][index % LANES];
}

/* The lowest circle within the target. Its factor is infinite if there is none. */
static Circle lowest_of(const Polled *polled, const Space *space) {
    Circle lowest = {.fos = INFINITY};
    for (int i = 0; i < DEPTHS * LANES; i++)
        if (polled->fos[i / LANES][i % LANES] < lowest.fos && beyond_of(polled, i) <= 0)
            lowest = circle_of(polled, space, i);
    return lowest;
}

/* The bound on the centre of mass is oblique to the three coordinates, so a plain poll would stall
 * against it. The factor is interpolated from each polled circle inside the bound to each lower
 * one outside it, and the eight best places near the bound are chosen. Returns if there are any. */
static bool towards_bound(const Polled *polled, const Space *space, float lowest, Polled *near) {
    Lanes expected = all(lowest);
    bool is_found = false;
    for (int outer = 0; outer < DEPTHS * LANES; outer++) {
        if (!(beyond_of(polled, outer) > 0 && polled->fos[outer / LANES][outer % LANES] < lowest))
            continue;
        Circle to = circle_of(polled, space, outer);
        int lane = outer % LANES;
        for (int inner = 0; inner < DEPTHS * LANES; inner++) {
            float beyond = beyond_of(polled, inner),
                  fos = polled->fos[inner / LANES][inner % LANES];
            if (!(beyond <= 0 && fos < INFINITY)) continue;
            float share = TOWARDS_BOUND * beyond / (beyond - beyond_of(polled, outer));
            if (!(fos + share * (to.fos - fos) < expected[lane])) continue;
            Circle from = circle_of(polled, space, inner);
            if (!is_found) *near = *polled;
            is_found = true;
            expected[lane] = fos + share * (to.fos - fos);
            near->entries[lane] = from.entry + share * (to.entry - from.entry);
            near->exits[lane] = from.exit + share * (to.exit - from.exit);
            near->depth[0][lane] = from.depth + share * (to.depth - from.depth);
        }
    }
    return is_found;
}

static void move_to(PatternSearch *search, Circle next) {
    Circle *now = &search->best;
    search->last_move[0] = clipped((next.entry - now->entry) / search->entry_step, -1, 1);
    search->last_move[1] = clipped((next.exit - now->exit) / search->exit_step, -1, 1);
    search->entry_step *= fabs(search->last_move[0]) > 0.2 ? SHRINK_IF_MOVED : SHRINK_IF_STILL;
    search->exit_step *= fabs(search->last_move[1]) > 0.2 ? SHRINK_IF_MOVED : SHRINK_IF_STILL;
    bool is_deeper = fabsf(next.depth - now->depth) > 0.2f * search->depth_step;
    search->depth_step *= (float)(is_deeper ? SHRINK_IF_MOVED : SHRINK_IF_STILL);
    *now = next;
}

void step(PatternSearch *search, Target *target, Poll poll) {
    const Space *space = search->best.space;
    Polled polled, near;
    choose_ends(search, &polled);
    polled.depth[0] = all(search->best.depth);
    solve_polled(search, target, poll, DEPTHS, &polled);
    Circle next = lowest_of(&polled, space);
    if (next.fos < INFINITY && towards_bound(&polled, space, next.fos, &near)) {
        solve_polled(search, target, poll, 1, &near);
        Circle on_bound = lowest_of(&near, space);
        if (on_bound.fos < next.fos) next = on_bound;
    }
    search->round++;
    if (next.fos < INFINITY) {
        search->gain = beyond_of(&polled, 0) <= 0 ? 1 - next.fos / polled.fos[0][0] : 1;
        move_to(search, next);
    } else { /* as when finer slices refuse a circle that coarse ones allowed */
        search->best.fos = INFINITY;
        search->gain = 0;
        search->entry_step *= GROW_IF_REFUSED;
        search->exit_step *= GROW_IF_REFUSED;
        search->depth_step *= (float)GROW_IF_REFUSED;
    }
}

static bool have_met(const PatternSearch *lower, const Circle *other) {
    double apart = fabs(lower->best.entry - other->entry) + fabs(lower->best.exit - other->exit);
    return lower->best.space == other->space &&
           apart <= greater(lower->entry_step, lower->exit_step) &&
           fabsf(lower->best.depth - other->depth) < SAME_DEPTH;
}

int prune(PatternSearch *searches, int count, float margin) {
    for (int i = 1; i < count; i++) { /* an insertion sort, which keeps the order of ties */
        PatternSearch held = searches[i];
        int place = i;
        for (; place > 0 && searches[place - 1].best.fos > held.best.fos; place--)
            searches[place] = searches[place - 1];
        searches[place] = held;
    }
    int kept = count > 0;
    for (int i = 1; i < count; i++) {
        float credit = ROUNDS_OF_CREDIT * (float)lesser(searches[i].gain, MOST_CREDIT);
        bool goes_on = searches[i].best.fos * (1 - credit) <= searches[0].best.fos * (1 + margin);
        for (int k = 0; k < kept; k++) goes_on &= !have_met(&searches[k], &searches[i].best);
        if (goes_on) searches[kept++] = searches[i];
    }
    return kept;
}

void put_circle(Circle circle) {
    const Space *space = circle.space;
    Place entry = place_at(space, circle.entry), exit = place_at(space, circle.exit);
    double run = exit.x - entry.x, rise = exit.z - entry.z, bulge = circle.bulge;
    double out = (1 - bulge * bulge) / (4 * bulge); /* the centre from the chord, in chords */
    put_number(section_x(space, entry.x + run / 2 - out * rise));
    put_number(space->origin_z + entry.z + rise / 2 + out * run);
    put_number(sqrt((run * run + rise * rise) * (0.25 + out * out)));
    put_number(section_x(space, entry.x));
    put_number(section_x(space, exit.x));
}
