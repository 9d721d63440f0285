Measured on AMD EPYC, 2 cores, Linux, with Python 3.11.7, imlib 0.1.0, numba 0.68.1, numpy 2.4.6, cynetdiff 0.1.18, pynetim 0.5.5.

A new Python imports imlib and runs a cascade in 1.82 s.

### Growth

| network | edges | cascade size | ns per node reached | IMM's RR sets | IMM (s) | ns per arc that IMM covers | peak (MB) |
| --- | --- | --- | --- | --- | --- | --- | --- |
| cond-mat | 47,594 | 1,173 | 65 | 1,364,480 | 0.56 | 9.7 | 210 |
| cond-mat-2005 | 175,693 | 2,699 | 106 | 1,578,688 | 0.81 | 4.0 | 234 |
| gowalla | 950,327 | 35,738 | 139 | 650,223 | 0.97 | 0.7 | 287 |
| generated | 9,499,539 | 79,093 | 144 | 4,157,588 | 8.93 | 5.0 | 1,235 |

### Cascades

| cascades on | imlib (µs) | cynetdiff (µs) | pynetim (µs) | speed-up | two threads | the three spreads |
| --- | --- | --- | --- | --- | --- | --- |
| astro-ph, IC(0.01) | 5.9 | 176 | 210 | 29.6× | 1.80× | 199, 199, 199 |
| cond-mat, IC(0.06) | 18.4 | 159 | 166 | 8.6× | 1.92× | 489, 489, 489 |
| astro-ph, WeightedCascade() | 149.4 | 681 | 742 | 4.6× | 2.36× | 1519, 1519, 1520 |

### Selection on nethept

| imlib | against | its time (s) | one thread (s) | two threads (s) | our spread | its spread |
| --- | --- | --- | --- | --- | --- | --- |
| imm | pynetim's IMM | 4.2 | 0.39 (10.6×) | 0.25 (16.4×) | 965 | 964 |
| imm, published | pynetim's IMM | 3.5 | 0.49 (7.1×) | 0.56 (6.2×) | 965 | 964 |
| celf | CELF on cynetdiff | 87.6 | 0.54 (160.9×) | 0.58 (151.5×) | 965 | 964 |

### The ceiling

| network and model | ceiling | its time (s) | greedy | greedy's time (s) | certified |
| --- | --- | --- | --- | --- | --- |
| astro-ph, IC(0.01) | 213.2 | 3.5 | 206.1 | 3.4 | 96.7 % |
| cond-mat, IC(0.06) | 566.0 | 3.0 | 545.2 | 5.8 | 96.3 % |
| facebook, WeightedCascade() | 1254.7 | 0.9 | 1220.2 | 0.1 | 97.2 % |

