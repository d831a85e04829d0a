/* Loops over 64-byte aligned arrays that are padded to `stride`. */

double dot(const double *first, const double *second, int stride);

/* target -= factor * source */
void subtract_multiple(double *target, double factor, const double *source, int stride);
