static double dd_sinc(double h) { return h == 0 ? 1 : sin(h) / h; }


static double dd_sinhc(double h) { return h == 0 ? 1 : sinh(h) / h; }


/* [u_0,...,u_(n-1)]f for f = exp, cos, sin, cosh, sinh (kind 0 to 4), at any spacing of the nodes.
   This is the corner of f(U) for the bidiagonal matrix U of the nodes, by scaling, Taylor's series and
   squaring. p and q hold the even and the odd function, or exp and zero. */
static double dd_exponential(int kind, int n, const double u[])
{
    double p[n][n], q[n][n], term[n], largest = 0, sign = kind == 1 || kind == 2 ? -1 : 1;
    int halvings;
    for (int i = 0; i < n; i++) largest = fmax(largest, fabs(u[i]));
    if (!isfinite(largest)) return NAN;
    frexp(largest, &halvings);
    halvings = halvings < 0 ? 0 : halvings + 1;
    for (int i = 0; i < n; i++) {
        for (int j = 0; j < n; j++) p[i][j] = q[i][j] = 0, term[j] = j == i;
        for (int k = 0; k < n - i + 18; k++) {
            double *target = kind && k % 2 ? q[i] : p[i];
            double factor = ldexp(k % 2 ? sign : 1, -halvings) / (k + 1);
            for (int j = n - 1; j >= i; j--) {
                target[j] += term[j];
                term[j] = (term[j] * u[j] + (j > i ? term[j - 1] : 0)) * factor;
            }
        }
    }
    while (halvings--)
        for (int i = 0; i < n; i++)
            for (int j = n - 1; j >= i; j--) {
                double even = 0, odd = 0;
                for (int r = i; r <= j; r++) {
                    even += p[i][r] * p[r][j] + sign * q[i][r] * q[r][j];
                    odd += p[i][r] * q[r][j] + q[i][r] * p[r][j];
                }
                p[i][j] = even, q[i][j] = odd;
            }
    return kind == 2 || kind == 4 ? q[0][n - 1] : p[0][n - 1];
}


/* [u_0,...,u_(n-1)]log for n >= 2 nodes of one sign, at any spacing.
   Up to its sign this is the integral of 1/((t + u_0)...(t + u_(n-1))) over t > 0. The trapezoidal rule
   in log t converges geometrically, and all its terms are positive. */
static double dd_log(int n, const double u[])
{
    double least = INFINITY, most = 0, total = 0, lost = 0;
    for (int i = 0; i < n; i++) {
        if (!(u[i] / u[0] > 0) || !isfinite(u[i])) return NAN;
        least = fmin(least, fabs(u[i])), most = fmax(most, fabs(u[i]));
    }
    for (int k = (int)(8 * log(least)) - 360; k < (int)(8 * log(most)) + 320 && k < 5600; k++) {
        double t = exp(k / 8.0), term = t;
        for (int i = 0; i < n; i++) term /= t + fabs(u[i]);
        term -= lost;
        lost = (total + term - total) - term;
        total += term;
    }
    return (u[0] > 0 && n % 2 == 0 ? total : -total) / 8;
}
