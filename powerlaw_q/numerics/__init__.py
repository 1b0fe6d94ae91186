"""Special functions, quadrature, the renewal equation and transform inversion. Knows no queues."""
