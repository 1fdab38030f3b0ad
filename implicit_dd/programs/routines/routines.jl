dd_sinc(h) = h == 0 ? one(h) : sin(h) / h


dd_sinhc(h) = h == 0 ? one(h) : sinh(h) / h
