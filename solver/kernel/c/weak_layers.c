#include "weak_layers.h"

#include "lanes.h"
#include "message.h"

/* That of the stratum under the last is the floor. */
static Profile top_of(const Model *model, int stratum) {
    return model->lines[stratum < model->stratum_count ? model->strata[stratum].top : FLOOR];
}

static bool is_present(const Model *model, int stratum, int strip) {
    return is_above(model, top_of(model, stratum), top_of(model, stratum + 1), strip);
}

/* The stratum's strength over that of the strongest that it lies on. Infinite if it is not weak. */
static double contrast_of(const Model *model, int index) {
    bool touches[MOST_LINES] = {false}, has_gradient = false;
    double width = 0, area = 0, strongest = 0;
    for (int strip = 0; strip < model->strips; strip++) {
        int lower = index + 1;
        while (lower < model->stratum_count && !is_present(model, lower, strip)) lower++;
        if (lower == model->stratum_count || !is_present(model, index, strip)) continue;
        double run = model->nodes[strip + 1] - model->nodes[strip];
        touches[lower] = true;
        width += run;
        area +=
            run * (middle_of(top_of(model, 0), strip) - middle_of(top_of(model, index + 1), strip));
    }
    if (width == 0) return INFINITY;
    double stress = 0.8 * model->strata[index].unit_weight * area / width;
    for (int lower = index + 1; lower < model->stratum_count; lower++) {
        if (!touches[lower]) continue;
        strongest = greater(strongest, typical_strength(&model->strata[lower], stress));
        has_gradient |= model->strata[lower].cohesion_gradient != 0;
    }
    double contrast = typical_strength(&model->strata[index], stress) / (strongest + 1e-300);
    if (contrast < 1) return contrast;
    return has_gradient ? 1 : INFINITY;
}

/* The stratum on whose base the floor lies in one strip. The floor goes on down through more of
 * the same soil, and into another weak one that the stratum pinches out against. */
static int lowest_taken(const Model *model, const double *contrasts, int index, int strip) {
    int taken = index;
    for (int lower = index + 1; lower < model->stratum_count; lower++) {
        if (!is_present(model, lower, strip)) continue;
        bool is_same = model->strata[lower].soil == model->strata[index].soil;
        bool takes_over = contrasts[lower] < INFINITY && !is_present(model, index, strip) &&
                          is_above(model, top_of(model, 0), top_of(model, lower), strip);
        if (!is_same && !takes_over) break;
        taken = lower;
    }
    return taken;
}

/* Whether the stratum is mostly thick enough for a surface to keep clear of its base. */
static bool has_room(const Model *model, int index, double clearance) {
    int balance = 0;
    for (int strip = 0; strip < model->strips; strip++) {
        double thickness =
            middle_of(top_of(model, index), strip) - middle_of(top_of(model, index + 1), strip);
        if (is_present(model, index, strip)) balance += thickness > 4 * clearance ? 1 : -1;
    }
    return balance >= 0;
}

static Profile floor_under(const Model *model, const double *contrasts, int index,
                           double clearance) {
    int strips = model->strips;
    int *taken = allocate(strips, sizeof(int));
    double *left = allocate(2 * strips, sizeof(double)), *right = left + strips;
    for (int strip = 0; strip < strips; strip++) {
        taken[strip] = lowest_taken(model, contrasts, index, strip);
        left[strip] = top_of(model, taken[strip] + 1).left[strip];
        right[strip] = top_of(model, taken[strip] + 1).right[strip];
    }
    /* A ramp, in place of a step into a lower stratum. */
    for (int strip = 1; strip < strips; strip++)
        if (taken[strip] != taken[strip - 1])
            left[strip] = right[strip - 1] = greater(left[strip], right[strip - 1]);
    double lift = has_room(model, index, clearance) ? clearance : clearance / 50;
    for (int strip = 0; strip < strips; strip++) {
        left[strip] = lesser(left[strip] + lift, model->lines[GROUND].left[strip]);
        right[strip] = lesser(right[strip] + lift, model->lines[GROUND].right[strip]);
    }
    return (Profile){left, right};
}

int weak_layer_floors(const Model *model, double clearance, Profile floors[MOST_WEAK_LAYERS]) {
    double contrasts[MOST_LINES];
    bool is_used[MOST_LINES] = {false};
    for (int i = 0; i < model->stratum_count; i++) contrasts[i] = contrast_of(model, i);
    for (int count = 0; count < MOST_WEAK_LAYERS; count++) {
        int sharpest = -1;
        for (int i = 0; i < model->stratum_count; i++)
            if (!is_used[i] && contrasts[i] < (sharpest < 0 ? INFINITY : contrasts[sharpest]))
                sharpest = i;
        if (sharpest < 0) return count;
        is_used[sharpest] = true;
        floors[count] = floor_under(model, contrasts, sharpest, clearance);
    }
    return MOST_WEAK_LAYERS;
}
