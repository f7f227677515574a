/* The methods with no shear between slices: Bishop's and Janbu's simplified methods. */
#include "methods.h"

enum { MOST_STEPS = 20 };
/* Under this multiple of the F at which m_α is zero, m_α is below 0.2. */
#define ABOVE_POLE 1.24f
#define ROUNDING 1e-4f

/* The resistance at one factor, and how fast it falls as the factor grows. */
typedef struct {
    Lanes resisting, falling;
} Resistance;

static inline Lanes lever_of(const Slices *slices, const Slice *slice, bool by_moments) {
    return by_moments ? slices->pivot_z - slice->base_level : all(1);
}

static Resistance of_passive(const Slices *slices, bool by_moments, Lanes fos) {
    Lanes push = {0}, turning = {0};
    for (const Slice *slice = slices->at; slice < slices->at + slices->count; slice++) {
        const Forces *forces = &slice->passive;
        Lanes inverse = 1 / (slice->friction_slope + fos),
              lever = lever_of(slices, slice, by_moments);
        Lanes tan_excess = (fos * slice->tan_base - slice->tan_friction) * inverse;
        Lanes secant_squared = 1 + slice->tan_base * slice->tan_base;
        push += (forces->horizontal + forces->vertical * tan_excess) * lever;
        if (by_moments) push += forces->moment;
        turning +=
            forces->vertical * slice->tan_friction * secant_squared * inverse * inverse * lever;
    }
    Lanes held = -push / fos;
    return (Resistance){held, (held + turning) / fos};
}

static inline Resistance resistance_at(const Slices *slices, bool by_moments, Lanes fos) {
    Resistance total = {all(0), all(0)};
    if (slices->has_passive) total = of_passive(slices, by_moments, fos);
    for (const Slice *slice = slices->at; slice < slices->at + slices->count; slice++) {
        Lanes inverse = 1 / (slice->friction_slope + fos);
        Lanes share = slice->resistance * lever_of(slices, slice, by_moments) * inverse;
        total.resisting += share;
        total.falling += share * inverse;
    }
    return total;
}

/* Newton's method runs on 1 / resisting(F), which is almost a straight line. */
static inline Solution balance(const Slices *slices, bool by_moments, Options options) {
    Lanes driving = {0}, total = {0}, tilted = {0}, pole = {0};
    for (const Slice *slice = slices->at; slice < slices->at + slices->count; slice++) {
        Lanes lever = lever_of(slices, slice, by_moments);
        driving += slice->drive * lever;
        if (by_moments) driving += slice->loads.moment;
        total += slice->resistance * lever;
        tilted += slice->resistance * lever * slice->friction_slope;
        pole = maximum(-slice->friction_slope, pole);
    }
    Mask driven = driving * HIGHEST_FOS > total;
    driven &= driving > ROUNDING * slices->weight * (by_moments ? slices->width : all(1));
    Lanes least = maximum(pole * (options.is_given ? 1 : ABOVE_POLE), all(LOWEST_FOS));
    Lanes fos = maximum(total / driving - tilted / total, ABOVE_POLE * pole + LOWEST_FOS);
    fos = where(driven, fos, 1 + pole);
    Mask open = driven & options.wanted;
    for (int i = 0; i < MOST_STEPS && any(open); i++) {
        Resistance now = resistance_at(slices, by_moments, fos);
        Lanes step = now.resisting * (now.resisting / driving - 1) / now.falling, room = fos - pole;
        step = where(now.resisting > 0, step, all(-INFINITY));
        step = only(open, maximum(step, maximum(-0.75f * room, least - fos)));
        open &= ~(absolute(step) <= options.last_step * room);
        fos = maximum(fos + step, all(LOWEST_FOS));
    }
    Mask status = where_whole(~driven, NOT_DRIVEN, open & NO_CONVERGENCE);
    return (Solution){.fos = fos, .status = status, .estimate = all(INFINITY)};
}

Solution bishop(const Slices *slices, Options options) { return balance(slices, true, options); }

Solution janbu(const Slices *slices, Options options) { return balance(slices, false, options); }
