# Declarations for scans_simd.h.


cdef extern from "sparse/scans_simd.h" nogil:
    float row_score(double value, double lower, double upper, double weight)
    void score_rows(float *, const double *, const double *, const double *, const double *, int)
    int worst_row(const float *scores, int count)
    ctypedef struct DenseRow:
        const double *rates
        const double *reduced
        const double *lower
        const double *upper
        const signed char *move
        double *ratios
        double tolerance
        int count

    int list_breakpoints(const DenseRow *row, double side, double excess, int *places)
    void take_row(double *reduced, double step, const double *rates, const char *basic, int count)
    double sum_of_products(const double *first, const double *second, int count)
    int list_changes(
        const double *lower, const double *upper, double *const *placed, int count, int *places
    )
    int list_nonzeros(const double *values, int count, double tiny, int *places)
