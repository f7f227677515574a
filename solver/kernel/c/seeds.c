#include "seeds.h"

#include "arc_range.h"
#include "corners.h"

/* All of these are empirical. */
#define GROWTH 1.4        /* from one length of slip to the next */
#define LONGEST_STEP 0.06 /* of the section, from one length to the next */
#define OVERLAP 4.0       /* slips of one length start this many times within that length */
#define SMALLEST (1.0 / 150)
#define UPHILL 0.05 /* a seed's exit may be above its entry by this fraction of its width */
#define LEAST_PLACES 20.0
#define SNAP_REACH 0.6 /* of the spacing of seeds */
enum { MOST_SEEDS = 1 << 17, SLICES = 10, VERTICES = 10, DEPTHS = 4 };
static const float SEED_DEPTHS[DEPTHS] = {0, 0.2f, 0.5f, 0.8f};
/* Under a limit on depth there is less choice, and the lowest arc is often the deepest. */
static const float LIMITED_DEPTHS[DEPTHS] = {0, 0.5f, 1, NAN};

typedef struct {
    Circle circle;
    uint64_t targets; /* a bit for each that it belongs to */
} Seed;

static Seed seeds[MOST_SEEDS];
static int seed_count;
static float highest[MOST_TARGETS]; /* for each target, the factor over which a seed is dropped */

/* Chords that wait to be solved together. */
typedef struct {
    const Space *space;
    Method method;
    float cut;
    int count;
    double entry[LANES], exit[LANES];
    Place entries[LANES], exits[LANES];
    uint64_t targets[LANES];
} Waiting;

static void keep(const Waiting *waiting, const Evaluation *solved, Lanes depth, Lanes bulge) {
    Task *task = waiting->space->task;
    uint64_t kept[LANES] = {0};
    for (int i = 0; i < task->target_count; i++) {
        if (!any((solved->fos < highest[i]) | (solved->unsolved < INFINITY))) continue;
        Mask belongs = beyond_target(waiting->space, &task->targets[i], solved) <= 0;
        for (int lane = 0; lane < LANES; lane++) {
            if (!(waiting->targets[lane] >> i & 1)) belongs[lane] = 0;
            if (!belongs[lane] || !(solved->fos[lane] < highest[i])) continue;
            kept[lane] |= UINT64_C(1) << i;
            highest[i] = (float)lesser(highest[i], waiting->cut * solved->fos[lane]);
        }
        note_unsolved(&task->targets[i], solved, belongs);
    }
    for (int lane = 0; lane < LANES && seed_count < MOST_SEEDS; lane++) {
        if (!kept[lane]) continue;
        Circle circle = {waiting->space, waiting->entry[lane], waiting->exit[lane],
                         depth[lane],    bulge[lane],          solved->fos[lane]};
        seeds[seed_count++] = (Seed){circle, kept[lane]};
    }
}

static void solve_waiting(Waiting *waiting) {
    if (!waiting->count) return;
    Mask wanted = {0};
    for (int lane = 0; lane < LANES; lane++) {
        wanted[lane] = -(lane < waiting->count);
        if (wanted[lane]) continue;
        waiting->entries[lane] = waiting->entries[0];
        waiting->exits[lane] = waiting->exits[0];
    }
    ArcRange range;
    find_arc_range(waiting->space, chords_between(waiting->entries, waiting->exits), VERTICES,
                   &range);
    const float *depths = has_depth_limit(waiting->space) ? LIMITED_DEPTHS : SEED_DEPTHS;
    for (int row = 0; row < DEPTHS + range.tangent_count; row++) {
        Lanes depth = row < DEPTHS ? all(depths[row]) : range.tangents[row - DEPTHS];
        Mask chosen = wanted & range.is_open & (depth >= 0) & (depth <= 1);
        if (!any(chosen)) continue;
        Lanes bulge = bulge_at(&range, depth);
        cut_arcs(waiting->space, &range.chords, bulge, (Slicing){SLICES, EVEN}, &batch);
        Evaluation solved = evaluate(waiting->space, waiting->method, chosen, ROUGH);
        keep(waiting, &solved, depth, bulge);
    }
    waiting->count = 0;
}

/* Unless the user has limited both ends, a pair that would slide uphill is left out. */
static bool is_uphill(const Space *space, Place entry, Place exit, double allowance) {
    bool is_limited = space->entry.high - space->entry.low < space->length &&
                      space->exit.high - space->exit.low < space->length;
    return !is_limited && exit.z - entry.z > allowance * (exit.x - entry.x);
}

static void add_seed(Waiting *waiting, double entry, double exit) {
    const Space *space = waiting->space;
    int lane = waiting->count;
    entry = clipped(entry, space->entry.low, space->entry.high);
    exit = clipped(exit, space->exit.low, space->exit.high);
    for (int i = 0; i < lane; i++)
        if (waiting->entry[i] == entry && waiting->exit[i] == exit) return;
    Place head = place_at(space, entry), toe = place_at(space, exit);
    if (is_uphill(space, head, toe, UPHILL) || !allowed(space, head, toe)) return;
    uint64_t targets = 0;
    for (int i = 0; i < space->task->target_count; i++)
        targets |= (uint64_t)is_admitted(space, &space->task->targets[i], head, toe) << i;
    if (!targets) return;
    waiting->entry[lane] = entry;
    waiting->exit[lane] = exit;
    waiting->entries[lane] = head;
    waiting->exits[lane] = toe;
    waiting->targets[lane] = targets;
    if (++waiting->count == LANES) solve_waiting(waiting);
}

/* Whether snapping might make a seed of these ends. This spares most of the snapping. */
static bool is_promising(const Space *space, Place entry, Place exit, double reach) {
    if (is_uphill(space, entry, exit, 3 * UPHILL)) return false;
    Span within = {section_x(space, entry.x - reach), section_x(space, exit.x + reach)};
    for (int i = 0; i < space->task->target_count; i++)
        if (may_admit(&space->task->targets[i], within, entry.z + space->origin_z + reach))
            return true;
    return false;
}

static void add_length(Waiting *waiting, double length, double density) {
    const Space *space = waiting->space;
    double spacing = lesser(length / OVERLAP, space->length / LEAST_PLACES) / density;
    double room = greater(space->length - length, 0), reach = SNAP_REACH * spacing;
    int gaps = (int)ceil(room / spacing - 1e-9);
    for (int i = 0; i <= gaps; i++) {
        double start = gaps ? room * i / gaps : 0;
        if (!is_promising(space, place_at(space, start), place_at(space, start + length), reach))
            continue;
        add_seed(waiting, snap(space, start, reach), snap(space, start + length, reach));
    }
}

/* Slips from each corner to just past its neighbour, for features smaller than the rest. */
static void add_round_corners(Waiting *waiting, double least, double shortest) {
    const Space *space = waiting->space;
    for (int i = 1; i < space->corner_count; i++) {
        double left = space->corners[i - 1].along, right = space->corners[i].along,
               gap = right - left;
        if (gap >= 2 * shortest || 2 * gap <= least) continue;
        add_seed(waiting, left, right + 0.3 * gap);
        add_seed(waiting, left, right + gap);
        add_seed(waiting, left - 0.3 * gap, right);
        add_seed(waiting, left - gap, right);
    }
}

/* Lengths grow geometrically from the shortest slip allowed to the whole section. The longest go
 * first, since a low factor found early lets the most seeds be dropped. */
static void add_seeds(Waiting *waiting, double density) {
    const Space *space = waiting->space;
    const Limits *limits = &space->task->limits;
    double total = space->length, longest = clipped(limits->length.high, total * 1e-4, total);
    double least = greater(limits->length.low, 1.5 * space->least_depth);
    double shortest = greater(1.05 * least, lesser(total * SMALLEST, longest / 4));
    shortest = lesser(greater(shortest, total * SMALLEST / 20), longest);
    int count = (int)ceil(density * log(longest / shortest) / log(GROWTH));
    double length = longest, ratio = pow(shortest / longest, 1.0 / (count ? count : 1));
    for (int i = 0; i < count; i++) {
        /* Long slips are few, so they can afford more lengths. */
        double gap = length * (1 - ratio);
        int parts = (int)lesser(ceil(gap * density / (total * LONGEST_STEP)), 4);
        for (int part = 0; part < parts; part++)
            add_length(waiting, length - gap * part / parts, density);
        length *= ratio;
    }
    add_length(waiting, shortest, density);
    add_round_corners(waiting, least, shortest);
    solve_waiting(waiting);
}

void solve_seeds(Space *const spaces[2], Method method, double density, float cut) {
    seed_count = 0;
    for (int i = 0; i < spaces[0]->task->target_count; i++) highest[i] = INFINITY;
    for (int way = 0; way < 2; way++) {
        Waiting waiting = {.space = spaces[way], .method = method, .cut = cut};
        add_seeds(&waiting, density);
    }
}

static bool is_apart(const Circle *first, const Circle *second, double apart) {
    double shift = fabs(first->entry - second->entry) + fabs(first->exit - second->exit);
    double length = lesser(first->exit - first->entry, second->exit - second->entry);
    return first->space != second->space ||
           shift > (apart - fabsf(first->depth - second->depth)) * length;
}

int distinct_seeds(int target, int most, double apart, Circle *chosen) {
    static const Circle *left[MOST_SEEDS];
    int count = 0, picked = 0;
    for (int i = 0; i < seed_count; i++)
        if ((seeds[i].targets >> target & 1) && seeds[i].circle.fos <= highest[target])
            left[count++] = &seeds[i].circle;
    for (; picked < most && count; picked++) {
        const Circle *lowest = left[0];
        for (int i = 1; i < count; i++)
            if (left[i]->fos < lowest->fos) lowest = left[i];
        chosen[picked] = *lowest;
        int kept = 0;
        for (int i = 0; i < count; i++) {
            left[kept] = left[i];
            kept += is_apart(lowest, left[i], apart);
        }
        count = kept;
    }
    return picked;
}
